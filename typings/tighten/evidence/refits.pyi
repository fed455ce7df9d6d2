from core.evidence.refits import *
