from core.evidence.observations import *
