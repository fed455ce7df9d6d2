from core.evidence.suggestion import *
