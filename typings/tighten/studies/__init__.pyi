from core.studies import *
