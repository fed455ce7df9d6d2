from core.diagnostics import *
