# The pipeline without make. In the checkout: micromamba create -f environment.yml
name: cluprop
channels: [conda-forge]
dependencies:
  - python=3.11
  - pytorch-cpu # for DCN and text; PyPI's build would bring gigabytes of CUDA
  - pip
  - pip:
      - --constraint requirements.lock
      - --editable .[pipeline,text]
