# Written by scripts/signatures from the families' declarations. Do not edit it by hand.
"""The objects that stand for the families in Python."""

from cvtables.families import FAMILIES
from cvtables.lookups.generated.anom import Anom
from cvtables.lookups.generated.bonferroni import Bonferroni
from cvtables.lookups.generated.bws import Bws
from cvtables.lookups.generated.chi_square import ChiSquare
from cvtables.lookups.generated.cochran import Cochran
from cvtables.lookups.generated.dixon import Dixon
from cvtables.lookups.generated.duncan import Duncan
from cvtables.lookups.generated.dunnett import Dunnett
from cvtables.lookups.generated.f import F
from cvtables.lookups.generated.friedman import Friedman
from cvtables.lookups.generated.friedman_control import FriedmanControl
from cvtables.lookups.generated.friedman_range import FriedmanRange
from cvtables.lookups.generated.grubbs import Grubbs
from cvtables.lookups.generated.grubbs_pair import GrubbsPair
from cvtables.lookups.generated.hartley import Hartley
from cvtables.lookups.generated.jonckheere import Jonckheere
from cvtables.lookups.generated.kruskal_c2 import KruskalC2
from cvtables.lookups.generated.kruskal_c3 import KruskalC3
from cvtables.lookups.generated.kruskal_h import KruskalH
from cvtables.lookups.generated.mandel_h import MandelH
from cvtables.lookups.generated.mandel_k import MandelK
from cvtables.lookups.generated.mann_whitney import MannWhitney
from cvtables.lookups.generated.max_modulus import MaxModulus
from cvtables.lookups.generated.max_t import MaxT
from cvtables.lookups.generated.one_sided_range import OneSidedRange
from cvtables.lookups.generated.page import Page
from cvtables.lookups.generated.partitioned_range import PartitionedRange
from cvtables.lookups.generated.regwq import Regwq
from cvtables.lookups.generated.scheffe import Scheffe
from cvtables.lookups.generated.sidak import Sidak
from cvtables.lookups.generated.signed_rank import SignedRank
from cvtables.lookups.generated.steel import Steel
from cvtables.lookups.generated.steel_dwass import SteelDwass
from cvtables.lookups.generated.student_t import StudentT
from cvtables.lookups.generated.studentized_range import StudentizedRange
from cvtables.lookups.generated.waller_duncan import WallerDuncan
from cvtables.lookups.generated.welsch import Welsch
from cvtables.lookups.generated.williams import Williams

studentized_range = StudentizedRange(FAMILIES["studentized-range"])
tukey = studentized_range
welsch = Welsch(FAMILIES["welsch"])
duncan = Duncan(FAMILIES["duncan"])
scheffe = Scheffe(FAMILIES["scheffe"])
bonferroni = Bonferroni(FAMILIES["bonferroni"])
sidak = Sidak(FAMILIES["sidak"])
dunnett = Dunnett(FAMILIES["dunnett"])
waller_duncan = WallerDuncan(FAMILIES["waller-duncan"])
student_t = StudentT(FAMILIES["student-t"])
t = student_t
chi_square = ChiSquare(FAMILIES["chi-square"])
f = F(FAMILIES["f"])
max_modulus = MaxModulus(FAMILIES["max-modulus"])
regwq = Regwq(FAMILIES["regwq"])
partitioned_range = PartitionedRange(FAMILIES["partitioned-range"])
one_sided_range = OneSidedRange(FAMILIES["one-sided-range"])
williams = Williams(FAMILIES["williams"])
anom = Anom(FAMILIES["anom"])
hartley = Hartley(FAMILIES["hartley"])
max_t = MaxT(FAMILIES["max-t"])
dixon = Dixon(FAMILIES["dixon"])
grubbs = Grubbs(FAMILIES["grubbs"])
grubbs_pair = GrubbsPair(FAMILIES["grubbs-pair"])
cochran = Cochran(FAMILIES["cochran"])
mandel_h = MandelH(FAMILIES["mandel-h"])
mandel_k = MandelK(FAMILIES["mandel-k"])
kruskal_h = KruskalH(FAMILIES["kruskal-h"])
kruskal_wallis = kruskal_h
kruskal_c2 = KruskalC2(FAMILIES["kruskal-c2"])
kruskal_c3 = KruskalC3(FAMILIES["kruskal-c3"])
steel_dwass = SteelDwass(FAMILIES["steel-dwass"])
bws = Bws(FAMILIES["bws"])
friedman = Friedman(FAMILIES["friedman"])
friedman_range = FriedmanRange(FAMILIES["friedman-range"])
mann_whitney = MannWhitney(FAMILIES["mann-whitney"])
signed_rank = SignedRank(FAMILIES["signed-rank"])
steel = Steel(FAMILIES["steel"])
jonckheere = Jonckheere(FAMILIES["jonckheere"])
page = Page(FAMILIES["page"])
friedman_control = FriedmanControl(FAMILIES["friedman-control"])

__all__ = [
    "anom",
    "bonferroni",
    "bws",
    "chi_square",
    "cochran",
    "dixon",
    "duncan",
    "dunnett",
    "f",
    "friedman",
    "friedman_control",
    "friedman_range",
    "grubbs",
    "grubbs_pair",
    "hartley",
    "jonckheere",
    "kruskal_c2",
    "kruskal_c3",
    "kruskal_h",
    "kruskal_wallis",
    "mandel_h",
    "mandel_k",
    "mann_whitney",
    "max_modulus",
    "max_t",
    "one_sided_range",
    "page",
    "partitioned_range",
    "regwq",
    "scheffe",
    "sidak",
    "signed_rank",
    "steel",
    "steel_dwass",
    "student_t",
    "studentized_range",
    "t",
    "tukey",
    "waller_duncan",
    "welsch",
    "williams",
]
