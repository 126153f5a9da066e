# For `conda env create`, and for Snakemake's --sdm conda. The pins are those of requirements.txt.
name: trackswitch
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - pip
  - pip:
      - click==8.5.1
      - defusedxml==0.7.1
      - filelock==4.7.0
      - h5py==3.16.0
      - jax==0.10.2
      - jinja2==3.1.6
      - matplotlib==3.11.2
      - ml-dtypes==0.6.0
      - numpy==2.4.6
      - orjson==3.13.0
      - pandas==3.1.2
      - platformdirs==4.16.0
      - pooch==1.9.0
      - pyarrow==26.0.1
      - pydantic==2.14.4
      - python-calamine==0.11.0
      - pyyaml==6.0.5
      - rich==15.0.0
      - scipy==1.17.1
      - snakemake==9.27.2
