from core.evidence.held_out import *
