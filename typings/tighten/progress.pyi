from core.progress import *
