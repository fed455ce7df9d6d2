from core.solver import *
