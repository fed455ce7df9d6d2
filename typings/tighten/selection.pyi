from core.selection import *
