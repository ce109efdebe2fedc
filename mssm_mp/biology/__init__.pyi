from .enrichment import Enrichment as Enrichment
from .enrichment import enrich as enrich
