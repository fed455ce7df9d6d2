from core.threads import *
