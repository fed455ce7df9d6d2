from core.subspace import *
