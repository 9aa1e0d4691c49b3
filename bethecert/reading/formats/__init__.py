"""One reader for each format of arrays or cells. `reading/binary.py` tells them apart."""
