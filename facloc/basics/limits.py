"""The largest inputs accepted. They keep one visitor within a Community Cloud container's memory."""

UPLOAD_BYTES = 20 * 2**20
JSON_DEPTH = 20
JSON_CONTAINERS = 1_500_000
LINK_UNPACKED_BYTES = 2 * 2**20
WORKBOOK_UNPACKED_BYTES = 200 * 2**20
WORKBOOK_PARTS = 2_000

# Of one file, counting the empty cells between those that are filled.
SHEET_CELLS = 4_000_000
SHEET_CHARACTERS = 60_000_000

EXISTING = 50_000
REGIONS = 20_000
FACILITIES = 500
# Every pair of them may be linked, so the arrays of a flows problem grow much faster.
FACILITIES_WITH_FLOWS = 100
SUPPLIERS = 1_000
PATHS = 100_000
PAIR_ROWS = 500_000
ZONES = 500
KEPT_SCENARIOS = 12

# New-existing pairs that carry cost when no flows are listed.
IMPLIED_PAIRS = 1_000_000
DISTANCE_TABLE_CELLS = 10_000_000
MODEL_NONZEROS = 2_000_000

POLYGON_CORNERS = 500
PATH_POINTS = 10_000
NORM_POINTS = 64
NAME_LENGTH = 200
NOTES_LENGTH = 5_000
PICTURE_CHARACTERS = 1_500_000
MAGNITUDE = 1e15
