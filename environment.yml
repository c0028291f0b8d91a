# conda env create -f environment.yml && conda activate sapbook && sapbook build
name: sapbook
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - pip
  - pip:
      - -r requirements.txt
      - -e .[examples,dev]
