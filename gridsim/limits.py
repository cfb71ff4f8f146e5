"""How large an input may be. docs/input-files.md explains each limit."""

FILE_BYTES = 200_000_000
WORKBOOK_BYTES = 1_000_000_000  # unpacked
TABLE_CELLS = 50_000_000
NESTING = 50
YAML_VALUES = 20_000_000  # with aliases expanded
YAML_ALIAS_VALUES = 2_000_000  # those that aliases add
SITES = 1_000_000
OFFERS = 10_000_000
ROUTE_POINTS = 2_000_000  # in all routes and hazard areas
EVENTS = 10_000_000  # expected in one replication
PERIODS = 100_000  # budget periods up to the horizon
REDUNDANCY = 20
CONDITIONS = 1_000
REPLICATIONS = 1_000_000
STUDY_VARIANTS = 2_000
