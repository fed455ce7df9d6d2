from core.basin_map import *
