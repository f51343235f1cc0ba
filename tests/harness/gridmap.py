import ctypes
import os


def globus_maps(identity):
    """The account that Globus's own library finds in the file that GRIDMAP names."""
    account = ctypes.c_char_p()
    library = ctypes.CDLL("libglobus_gss_assist.so.3")
    library.globus_gss_assist_gridmap(os.fsencode(identity), ctypes.byref(account))
    return account.value
