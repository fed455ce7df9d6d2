from core.synthetic import *
