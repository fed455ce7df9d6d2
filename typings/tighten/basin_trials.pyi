from core.basin_trials import *
