"""The Python API. Its public names are those of `xlopt.__all__`."""
