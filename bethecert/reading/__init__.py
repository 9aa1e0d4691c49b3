"""Readers for the files that users bring. `pipeline.py` takes root sets through four stages, a folder each:

1. `formats`: a file of a fixed format, or a Python object, becomes a tree. Anything else is free text.
2. `syntax`: free text becomes trees, of the nodes in `nodes.py`.
3. `fields`: trees become rows, by what their names say.
4. `layouts`: rows become the sets of `root_sets.py`.

The loose files serve several stages. `stored` stands apart, and reads our own JSON back as results.
"""
