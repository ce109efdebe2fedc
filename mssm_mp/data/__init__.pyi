from .generators import generate as generate
from .named import data_sets as data_sets
from .named import load as load
