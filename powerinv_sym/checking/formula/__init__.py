"""One formula against one derived result: `check`."""
