from core.result import *
