"""One formula against one derived result: `check`.

`check` picks a `Target` and compares the formula with it. The targets are the paper's equations
(`paper_target`), a model's numbered equations (`numbered_target`) and a cycle's named results
(`cycle_target`). Another model states its target as a `ModelTarget`, and is added to
`check._target`.
"""
