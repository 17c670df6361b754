"""DXF drawings: a floor read from one, and a plan written as one."""
