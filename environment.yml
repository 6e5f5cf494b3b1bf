# From the repository's root: conda env create -f environment.yml && conda activate deap-enlu
name: deap-enlu
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python>=3.10,<3.16
  - cxx-compiler
  - pip
  - pip:
      - --editable .[all,test]
