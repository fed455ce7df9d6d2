from pages.widgets.data_session import *
