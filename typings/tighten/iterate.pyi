from core.iterate import *
