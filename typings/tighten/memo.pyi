from core.memo import *
