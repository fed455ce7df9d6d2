from core.evidence import *
