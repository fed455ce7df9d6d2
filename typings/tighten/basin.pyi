from core.basin import *
