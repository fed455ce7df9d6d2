from datasets.remote import *
