"""The format that projects are saved in, apart from the classes of the core.

To save a new field, add it to the record of its class, with the value that older files imply as
its default. A released field keeps its name, meaning and default: changing one takes a new
`VERSION` and a migration. A `Table`, `Matrix` or `Bytes` field is stored once, by its content.
"""

FORMAT = "itt-project"
VERSION = 2
