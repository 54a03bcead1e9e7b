"""What release 0.2.0 added, as Python expressions in the names of `user.py`."""

# ruff: noqa: E501, SIM905 (one case a line)

from tests.released import cases_0_1_0 as earlier
from tests.released.cases_0_1_0 import DRAWN, lines

NORMAL = {
    "student_t": ["df=36", "df=inf, sides=1"],
    "f": ["df1=3, df2=36"],
    "chi_square": ["df=3"],
    "regwq": ["r=6, i=3, df=30", "r=6, i=5, df=36.5"],
    "max_modulus": ["comparisons=6, df=36", "comparisons=3, df=7.5, sides=1"],
    "one_sided_range": ["k=4, df=36"],
    "partitioned_range": ["sizes=(3, 4), df=36"],
    "williams": ["k=4, df=36", "sizes=(9, 4, 4), df=14"],
    "anom": ["k=4, df=36", "sizes=(9, 4, 6), df=16"],
    "hartley": ["k=4, df=9"],
    "max_t": ["contrasts='successive', k=4, df=30", "correlation=[[1, 0.3], [0.3, 1]], df=9, sides=1"],
}  # fmt: skip
# For each: a design, one with ties, and a statistic.
RANKS = {
    "mann_whitney": ("sizes=(6, 8)", "sizes=(4, 5), ties=(2, 1, 3, 1, 2), sides=1", 15),
    "signed_rank": ("n=12", "n=9, ties=(2, 1, 3, 1, 2), sides=1", 37),
    "steel": ("sizes=(5, 5, 5)", "sizes=(3, 3, 3), ties=(2, 1, 3, 1, 2), sides=1", 1.7),
    "jonckheere": ("sizes=(4, 5, 3)", "sizes=(3, 3, 3), ties=(2, 1, 3, 1, 2)", 20),
    "page": ("k=4, blocks=3", "k=3, blocks=5, ties=((1, 2), (2, 1))", 66),
    "friedman_control": ("k=3, blocks=8", "k=3, blocks=5, ties=((1, 2), (1, 2)), sides=1", 5),
}
FAMILIES = [*earlier.FAMILIES, *(name.replace("_", "-") for name in (*NORMAL, *RANKS))]

FROM_MEANS = "hayter-fisher gt2 gabriel regwq regwf tukey-b hsu anom max-t williams".split()
FROM_SUMMARIES = "welch tamhane-t2 dunnett-t3 dunnett-c".split()
RANKED = "wilcoxon steel brunner-munzel jonckheere".split()
BLOCKED = "roy-bose friedman-control page".split()
PROCEDURES = [*earlier.PROCEDURES, *FROM_MEANS, *FROM_SUMMARIES, *RANKED, *BLOCKED]
ADJUSTMENTS = "none bonferroni sidak holm holm-sidak hochberg hommel bh by shaffer".split()


def names():
    packages = """tables regenerate procedures procedures.cautions papers simulation samples results
        reports.plots distribution lookups"""
    for package in ("cvtables", *(f"cvtables.{name}" for name in packages.split())):
        yield f"offered(module('{package}'))"
        yield f"among(module('{package}').__all__)"
    for name in ("ranks.permutation", "ranks.asymptotic", "ranks.rank_sums.exact", "normal.max_t"):
        yield f"offered(generator('{name}'))"
    for name in "mann_whitney signed_rank jonckheere page steel friedman_control".split():
        yield f"offered(member(generator('ranks.ordered'), '{name}'), 'law cost')"
    for name in FAMILIES:
        family = f"cv.FAMILIES['{name}']"
        yield f"offered(cv.{name.replace('-', '_')})"
        yield f"fields({family}, 'name symbol discrete signed triangular')"
        yield f"described({family}.description())"
    for name in PROCEDURES:
        procedure = f"cv.PROCEDURES['{name}']"
        facts = "needs_blocks takes_blocks takes_summaries controls adjustment shares_ranks target trend"
        yield f"fields({procedure}, 'name kind two_stage paper_is_asymptotic given_ties {facts}')"
        yield f"described({procedure}.description())"
        yield f"[among({procedure}.options), among({procedure}.methods)]"
    yield from lines("""
    offered(cv.FAMILIES['welsch'])
    offered(cv.PROCEDURES['tukey'])
    offered(cv.compare(EQUAL))
    offered(cv.compare(EQUAL).pairs[0])
    offered(cv.compare(EQUAL).groups[0])
    offered(cv.compare(EQUAL).omnibus)
    offered(cv.compare(EQUAL).table())
    offered(cv.simulate('tukey', (3, 3), trials=10))
    offered(cv.book(['tukey']))
    offered(cv.tukey(3, 10))
    offered(cv.tukey.critical(k=[3, 4], df=30))
    offered(cv.tukey.critical(k=3, df=30))
    offered(module('cvtables.samples').read_data(EQUAL))
    offered(module('cvtables.samples').read_data('summary.csv'))
    among(cv.FAMILIES)
    among(cv.PROCEDURES)
    among(module('cvtables.papers').PAPERS)
    among(module('cvtables.simulation').DISTRIBUTIONS)
    among(module('cvtables.reports.plots').KINDS)
    {n: fields(o, 'name kind') for n, o in module('cvtables.procedures').OPTIONS.items()}
    {n: fields(o, 'name kind') for n, o in module('cvtables.samples').READING_OPTIONS.items()}
    [among(question.advised) for question in module('cvtables.procedures').QUESTIONS][:7]
    """)


def lookups():
    for family, designs in NORMAL.items():
        for design in designs:
            yield f"cv.{family}.critical({design})"
            yield f"cv.{family}.critical(0.037, {design})"
            yield f"cv.{family}.pvalue(2.6, {design})"
    for family, (design, tied, statistic) in RANKS.items():
        yield f"cv.{family}.critical({design})"
        yield f"cv.{family}.critical(0.1, {design}, rule='nearest')"
        for method in ("method='exact'", "method='asymptotic'", DRAWN):
            yield f"cv.{family}.critical(0.13, {design}, {method})"
            yield f"cv.{family}.critical(0.13, {tied}, {method})"
            yield f"cv.{family}.pvalue({statistic}, {tied}, {method})"
    yield from lines("""
    [cv.tukey.critical(k=4, df=36), cv.kruskal_wallis.critical(k=3, n=5)]
    cv.mann_whitney.table(0.05, n=[5, 6], m=7).records
    cv.signed_rank.table([0.05, 0.01], n=12).records
    cv.regwq.table(0.05, r=4, df=30).records
    cv.dunnett.critical(k=4, df=20)
    cv.mann_whitney.critical(n=8, m=10).rejects([17, 18, 62, 63])
    fields(cv.tukey.critical([[0.05], [0.013]], k=[3, 4], df=20.5), 'value method source size shape flat')
    [(q := cv.tukey(3, 10)).sf(3.5), q.isf(0.05), q.mean(), q.var(), q.median(), q.interval(0.9)]
    [cv.tukey.mean(3, 10), cv.tukey.std(3, 10), cv.tukey.logpdf(2, 3, 10)]
    [cv.adjust([0.01, 0.04, 0.03], name) for name in ('fdr', 'fdr_by', 'simes-hochberg')]
    """)
    for name in ADJUSTMENTS:
        yield f"cv.adjust([0.01, 0.04, 0.03, 0.2, 0.002, 0.6], '{name}')"


def comparisons():
    independent = [*FROM_MEANS, *FROM_SUMMARIES, *RANKED]
    calls = [f"{'EQUAL' if name == 'williams' else 'UNEQUAL'}, '{name}'" for name in independent]
    calls += [f"EQUAL, '{name}'" for name in BLOCKED]
    ranked = [*earlier.RANKED.split(), *earlier.BLOCKED.split(), *RANKED, *BLOCKED[1:]]
    calls += [f"TIED, '{name}'" for name in ranked]
    # Where groups hardly overlap, as b and c do, the release's p-values were too small.
    calls = [call + ", pairs=[('a', 'b')]" if "brunner" in call else call for call in calls]
    calls += [f"EQUAL, 'lsd', adjust='{name}'" for name in ADJUSTMENTS]
    calls += lines(f"""
    TIED, 'steel-dwass', closure=True
    TIED, 'bws', closure=True
    TIED, 'steel', control='c', sides='less'
    TIED, 'wilcoxon', adjust='bonferroni', control='b', sides='greater'
    TIED, 'jonckheere', sides=2, {DRAWN}
    TIED, 'page', sides='less', order=['c', 'b', 'a']
    TIED, 'friedman-control', sides='greater'
    dict(a=TIED['a'], b=TIED['b']), 'steel-dwass'
    dict(a=TIED['a'], b=TIED['b']), 'bws', rule='nearest'
    EQUAL, 'dunnett', step_down=True
    EQUAL, 'max-t', contrasts='changepoint'
    EQUAL, 'max-t', contrasts=[[1, -1, 0], [1, 1, -2]], step_down=True, tolerance=1e-5
    EQUAL, 'hsu', best='smallest'
    EQUAL, 'bonferroni', shares=[2, 1, 1]
    EQUAL, 'conover-iman', second_alpha=0.1
    EQUAL, 'nemenyi', first_stage=True
    EQUAL, 'tukey', transform='normal-scores'
    EQUAL, 'tukey', transform='rank-within-blocks', blocked=True
    INCOMPLETE | dict(c=EQUAL['c'] + [1.0]), 'paired-t', drop_incomplete=True
    dict(zip(('20', '0', '10'), EQUAL.values())), 'williams', sides='less'
    'wide.csv', columns=['c', 'a'], order=['a', 'c']
    'rows.csv', layout='rows'
    'summary.csv', 'games-howell'
    'summary.csv', layout='summary', spread='se', columns=['mean', 'sd', 'n']
    'long.csv', value='length', group=['host']
    module('pandas').read_csv('long.csv').groupby('host')['length']
    np.array(list(EQUAL.values())).T, layout='wide'
    """)
    yield from (f"cv.compare({call}).to_dict()" for call in calls)
    for name in FROM_MEANS:
        yield f"cv.compare_means([8.29, 8.96, 12.57], 1.0, 30, '{name}').pairs"
    for name in ("tukey", "williams", *FROM_SUMMARIES):
        yield f"cv.compare_summaries([2, 6, 7], [1, 2, 1.5], 4, ['x', 'y', 'z'], '{name}').to_dict()"
    yield from lines("""
    cv.compare_summaries(dict(x=2, y=6), ses=dict(y=1, x=0.5), sizes=[4, 5], order=['y', 'x']).to_dict()
    cv.compare_means(dict(x=1, y=5, z=6), [1, 2, 1], 9, order=['z', 'y', 'x']).to_dict()
    cv.compare_estimates([0, 1, 4], [[1, 0.5, 0.2], [0.5, 1, 0.5], [0.2, 0.5, 1]], 20, ['x', 'y', 'z']).to_dict()
    cv.compare_estimates(dict(x=0, y=1, z=4), np.eye(3), procedure='dunnett', control='z').to_dict()
    cv.compare_model(fitted('length ~ host + nest'), 'host').to_dict()
    cv.compare_model(fitted('length ~ host + nest'), 'host', 'sidak', 0.1, at=dict(nest='v'), order=['c', 'a', 'b']).to_dict()
    cv.compare(EQUAL).letters
    [cv.compare(EQUAL).matrix(field).to_numpy() for field in ('pvalue', 'significant', 'difference')]
    leading(cv.compare(EQUAL).to_pandas('groups').columns)
    columns(cv.compare(EQUAL).table('groups').render('csv'))
    columns(cv.compare(EQUAL, 'jonckheere').render('csv'))
    json.loads(cv.compare(EQUAL, 'dunn').render('json'))
    cv.compare(EQUAL).image('pdf', kind='critical-difference')[:4].hex()
    saved('result.xlsx', cv.compare(EQUAL).save)
    module('cvtables.samples').read_data('summary.csv')
    module('cvtables.samples').summaries_of(means=[1, 2], sizes=3, variances=[4, 9])
    refusal(lambda: cv.compare(EQUAL['a'], EQUAL['b']))
    refusal(lambda: cv.compare('summary.csv', 'dunn'))
    """)


def simulations():
    for name in ("rounded", "1-to-5", "ceiling", "sparse"):
        yield f"cv.simulate('wilcoxon', (4, 5, 6), (0, 0, 1), distribution='{name}', trials=100, seed=3)"
    yield from lines("""
    cv.simulate('lsd', (5,) * 4, (0, 0, 1, 1), adjust='bh', trials=300).to_dict()
    cv.simulate('hsu', (5,) * 3, (0, 0, 1), best='smallest', coverage=False, trials=300)
    cv.simulate('page', (5,) * 3, (0, 0, 1), trials=300)
    """)


def commands():
    for name in ["", *"book paper families compare simulate generate verify serve".split()]:
        yield f"flags('{name}')"
    for family in FAMILIES:
        yield from (f"flags('{name} {family}')" for name in ("lookup", "table"))
    for line in lines("""
    lookup tukey --k 4 --df 36
    lookup max-t --contrasts 1,-1,0;0,1,-1 --sizes 8,6,6 --df 17
    pvalue mann-whitney 17 --n 8 --m 10
    compare summary.csv -p dunnett-t3
    compare rows.csv --layout rows -p dunnett --step-down --order c,b,a
    compare wide.csv -p wilcoxon --adjust hommel --columns a,b,c
    compare --means x=8.29,y=8.96,z=12.57 --se 1 --df 30 --order z,y,x
    simulate -p dunn --sizes 4,4,4 --adjust holm --trials 200
    """):
        yield f"printed_json('{line} --json')"
    yield from lines("""
    columns(printed('compare wide.csv --table groups --format csv'))
    saved('book.html', lambda name: printed(f'book tukey --alpha 0.05 --caption T -o {name}'))
    saved('p.pdf', lambda name: printed(f'compare wide.csv --plot {name} --plot-kind letters'))
    printed('table tukey --k 2 --df 5 --format latex --label tab:q --standalone --no-notes').count('tab:q')
    """)


def requests():
    for target in lines("""
    /v1/critical/tukey?k=4&df=36
    /v1/critical/kruskal-wallis?k=3&n=5
    /v1/critical/max-t?contrasts=1,-1,0;0,1,-1&sizes=8,6,6&df=17
    /v1/pvalue/page?statistic=66&k=3&blocks=5
    /v1/table/hartley?alpha=0.05&k=2..3&df=5
    """):
        yield f"reply(http('{target}'))"
    yield from lines("""
    Open(http('/v1/questions').json())
    among(http('/openapi.json').json()['paths'])
    reply(http('/v1/compare?format=svg&kind=letters', FILES['wide.csv']))
    reply(http('/v1/compare?table=groups', FILES['wide.csv']))
    reply(http('/v1/compare?procedure=welch&adjust=bh', FILES['summary.csv']))
    reply(http('/v1/compare', dict(means=[2.3, 6.7], sds=[1.5, 1.6], sizes=[3, 4], names=['a', 'b'])))
    reply(http('/v1/compare', dict(data=[dict(g=g, y=y) for g, ys in EQUAL.items() for y in ys])))
    """)


TOPICS = (names, lookups, comparisons, simulations, commands, requests)
