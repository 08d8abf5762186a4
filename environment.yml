# conda env create && conda activate powerinv-sym && powerinv lab
# A test keeps this list equal to the dependencies in pyproject.toml.
name: powerinv-sym
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python>=3.11
  - anywidget>=0.9.18
  - charset-normalizer>=3.3
  - ipykernel>=6.17.1
  - ipywidgets>=7.7
  - jupyterlab>=4.2
  - lark>=1.2.2
  - latex2mathml>=3.77
  - lazy-loader>=0.4
  - matplotlib-base>=3.9
  - mpmath>=1.3
  - nbformat>=5.10
  - numpy>=2.0
  - openpyxl>=3.1
  - pandas>=2.2.2
  - pillow>=10
  - pylatexenc>=2.10
  - sympy>=1.14
  - tabulate>=0.9
  - pip
  - pip:
      - .
