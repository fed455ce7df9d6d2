from core.rivals import *
