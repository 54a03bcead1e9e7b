"""What release 0.1.0 offered, as Python expressions in the names of `user.py`."""

# ruff: noqa: E501, SIM905 (one case a line)

NORMAL = {
    "studentized_range": ["k=4, df=30", "k=4, df=36.5", "k=137, df=inf"],
    "welsch": ["r=6, i=3, df=30", "r=6, i=5, df=36.5", "r=33, i=2, df=2"],
    "duncan": ["k=5, df=30", "k=5, df=36.5"],
    "scheffe": ["k=4, df=36"],
    "bonferroni": ["comparisons=6, df=36", "comparisons=6, df=inf, sides=1"],
    "sidak": ["comparisons=6, df=36", "comparisons=6, df=inf, sides=1"],
    "dunnett": ["k=4, df=20", "sizes=(9, 4, 6), df=16, sides=1"],
}
# For each: a stored design, one stored from permutations, one to count, ties, and a statistic.
_SIZES = ("sizes=(5, 5, 5)", "sizes=(10,) * 6", "sizes=(4, 2, 3)")
_TIED = "sizes=(3, 3, 3), ties=(2, 1, 3, 1, 2)"
_BLOCKS = ("k=3, blocks=8", "k=9, blocks=10", "k=4, blocks=3")
_TIED_BLOCKS = "k=3, blocks=5, ties=((1, 2), (2, 1))"
RANKS = {
    "kruskal_h": (*_SIZES, _TIED, 4.1),
    "kruskal_c2": (*_SIZES, _TIED, 5.1),
    "kruskal_c3": (*_SIZES[:2], "sizes=(3, 3, 3)", _TIED, 12),
    "steel_dwass": (*_SIZES, _TIED, 2.3),
    "bws": (*_SIZES, _TIED, 1.7),
    "friedman": (*_BLOCKS, _TIED_BLOCKS, 4.1),
    "friedman_range": (*_BLOCKS, _TIED_BLOCKS, 6),
}
FAMILIES = [name.replace("_", "-") for name in (*NORMAL, "waller_duncan", *RANKS)]

FROM_MEANS = """lsd fisher-lsd tukey scheffe bonferroni sidak newman-keuls duncan welsch
    waller-duncan dunnett"""
ONE_WAY = f"{FROM_MEANS} welch-bonferroni games-howell brown-forsythe"
RANKED = """kruskal-conservative kruskal-exact nemenyi dunn conover-iman van-der-waerden
    kruskal-mann-whitney wilcoxon-bonferroni steel-dwass bws median"""
BLOCKED = "sign signed-rank friedman-conover friedman-nemenyi"
PROCEDURES = f"{ONE_WAY} {RANKED} {BLOCKED} paired-t durbin durbin-1979".split()

DRAWN = "method='permutation', draws=20_000, seed=7"
_NO_READING = "value=None, group=None, sheet=None, encoding=None, decimal=None, header=None"
_NO_OPTIONS = """alpha=None, control=None, pairs=None, contrast=None, sides=None, ratio=None, \
closure=None, method=None, rule=None, draws=None, seed=None"""


def lines(text):
    return [line.strip() for line in text.strip().splitlines()]


def names():
    for package in (
        "",
        ".tables",
        ".regenerate",
        ".procedures",
        ".papers",
        ".simulation",
        ".samples",
    ):
        yield f"offered(module('cvtables{package}'))"
        yield f"among(module('cvtables{package}').__all__)"
    for name in ("permutation", "asymptotic", "rank_sums.exact"):
        yield f"offered(generator('ranks.{name}'))"
    for name in FAMILIES:
        family = f"cv.FAMILIES['{name}']"
        yield f"offered(cv.{name.replace('-', '_')})"
        yield f"fields({family}, 'name title symbol reference discrete')"
        yield f"Open({family}.signed)"  # the release said False of t statistics, yet ignored signs
        yield f"described({family}.description())"
        yield f"[among({family}.critical_parameters), among({family}.pvalue_parameters)]"
    for name in PROCEDURES:
        procedure = f"module('cvtables.procedures').PROCEDURES['{name}']"
        facts = "name kind needs_blocks takes_blocks two_stage paper_is_asymptotic"
        yield f"fields({procedure}, '{facts}')"
        yield f"described({procedure}.description())"
        yield f"[among({procedure}.options), among({procedure}.methods)]"
    yield from lines("""
    among(dir(cv.FAMILIES['kruskal-h'])).keys() >= {'solve', 'tails', 'seconds', 'layout', 'stored'}
    offered(cv.FAMILIES['welsch'], 'critical criticals pvalue pvalues description')
    offered(cv.FAMILIES['welsch'], 'level design options procedures scale coverage')
    offered(cv.FAMILIES['welsch'].level, 'name description kind default choices check read')
    offered(module('cvtables.procedures').PROCEDURES['tukey'], 'title scale own_options familywise')
    offered(module('cvtables.procedures').PROCEDURES['tukey'], 'warning safe_groups plan run')
    offered(cv.compare(EQUAL))
    offered(cv.compare(EQUAL).pairs[0])
    offered(cv.simulate('tukey', (3, 3), trials=10))
    offered(cv.welsch.table(r=3, df=30))
    offered(cv.welsch.critical(r=3, i=2, df=30))
    offered(cv.welsch.pvalue(3, r=3, i=2, df=30))
    offered(cv, 'Lookup')
    offered(module('cvtables.families'), 'FAMILIES')
    offered(module('cvtables.store.format'), 'FORMAT_VERSION')
    offered(generator('work'), 'Cost Progress')
    offered(generator('ranks.designs'), 'Groups Blocks')
    offered(generator('ranks.law'), 'Law')
    offered(generator('ranks.pairwise.exact'), 'law cost sweep sweep_cost')
    offered(generator('ranks.blocks.exact'), 'law cost sweep sweep_cost')
    offered(generator('normal.studentized_range'), 'cdf sf logcdf logsf pdf ppf isf')
    among(module('cvtables.papers').PAPERS)
    among(module('cvtables.simulation').DISTRIBUTIONS)
    among(module('cvtables.procedures').READER_OPTIONS)
    {n: fields(o, 'name kind') for n, o in module('cvtables.procedures').OPTIONS.items()}
    {n: [f.media_type, among(f.endings)] for n, f in module('cvtables.tables').FORMATS.items()}
    module('cvtables.procedures').procedure_named('games_howell').name
    among(kind.__name__ for kind in cv.MissingExtraError('a plot', 'plot', 'x').__class__.__mro__)
    """)


def lookups():
    for family, designs in NORMAL.items():
        for design in designs:
            yield f"cv.{family}.critical({design})"
            yield f"cv.{family}.critical(0.037, {design})"
            yield f"cv.{family}.pvalue(3.1, {design})"
        yield f"cv.{family}.table(0.01, {designs[0]}, digits=4).records"
    for family, (stored, simulated, counted, tied, statistic) in RANKS.items():
        yield f"cv.{family}.critical({stored})"
        yield f"cv.{family}.critical(alpha=0.01, {stored}, rule='nearest')"
        yield f"cv.{family}.critical(None, {stored}, ties=None, rule=None, method=None, draws=None, seed=None)"
        yield f"cv.{family}.critical(0.05, {simulated})"
        yield f"cv.{family}.critical(0.05, {stored}, method='asymptotic')"
        yield f"cv.{family}.pvalue({statistic}, {stored}, method='asymptotic')"
        yield f"cv.{family}.table(0.05, {stored.replace('sizes=(5, 5, 5)', 'k=3, n=[5, 6]')}).records"
        for design in (counted, tied):
            for method in ("method='exact'", DRAWN):
                yield f"cv.{family}.critical(0.13, {design}, {method})"
                yield f"cv.{family}.pvalue({statistic}, {design}, {method})"
        yield f"cv.{family}.pvalue({statistic}, {tied}, method=None, draws=None, seed=None)"
    for method in ("cdf", "sf", "logcdf", "logsf", "pdf"):
        yield f"cv.studentized_range.{method}([0, 1.5, 15], 3, [[2.5], [inf]])"
        yield f"cv.studentized_range.{method}(q=3.5, k=4, df=12)"
    for method in ("ppf", "isf"):
        yield f"cv.studentized_range.{method}([0, 0.05, 1, 2], [[3], [1]], 10)"
        yield f"cv.studentized_range.{method}(p=0.01, k=4, df=12)"
    yield from lines("""
    cv.studentized_range.critical(0.05, k=4, df=36, interpolation='linear')
    cv.studentized_range.critical(alpha=None, k=4, df=36, interpolation=None)
    cv.studentized_range.critical(1e-100, k=3, df=10)
    cv.bonferroni.critical(comparisons=3, df=9, sides=None)
    cv.dunnett.critical(k=3, sizes=None, df=9, sides=None)
    cv.waller_duncan.critical(k=5, df=20, f=3)
    cv.waller_duncan.critical(500, k=5, df=20, f=inf)
    cv.waller_duncan.table(ratio=50, k=5, df=20, f=[2, 4]).records
    cv.steel_dwass.critical(0.01, sizes=(3, 3, 3))
    cv.kruskal_h.critical(0.05, sizes=[8, 3, 5])
    cv.kruskal_h.pvalue(statistic=5.78, sizes=(5, 5, 5))
    cv.kruskal_h.table(alpha=[0.05, 0.01], sizes=[(3, 4, 5), (5, 5, 8)], rule='nearest').records
    cv.kruskal_h.critical(sizes=(5, 5, 5)).to_dict()
    cv.kruskal_h.critical(sizes=(5, 5, 5)).rejects([5.66, 5.78 - 1e-13, 7])
    (float(h := cv.kruskal_h.critical(sizes=(5, 5, 5))), f'{h:.1f}')
    fields(cv.duncan.critical([[0.05], [0.01]], k=[3, 4], df=20), 'value method source size shape flat')
    (len(q := cv.duncan.critical(k=[3, 4], df=20)), q[1], list(q), np.asarray(q), q[:1].value)
    cv.studentized_range.pvalue([-3, 3, 4], k=3, df=12).value
    cv.FAMILIES['welsch'].critical(0.05, r=6, i=3, df=30)
    cv.FAMILIES['welsch'].criticals(0.05, r=6, i=[2, 3], df=30).value
    cv.FAMILIES['welsch'].pvalue(3.5, r=6, i=3, df=30)
    cv.FAMILIES['welsch'].pvalues([3.5, 4], r=6, i=3, df=30).value
    (cv.protected_t_error_rate(k=10), cv.protected_t_error_rate(0.01, k=4, df=20))
    refusal(lambda: cv.studentized_range.critical(0.05, k=1, df=10))
    refusal(lambda: cv.studentized_range.critical(0.05, k=3))
    refusal(lambda: cv.studentized_range.critical(0.05, k=3, df=10, colour=1))
    refusal(lambda: cv.studentized_range.cdf('x', 3, 10))
    refusal(lambda: cv.waller_duncan.pvalue(2, k=5, df=20, f=3))
    refusal(lambda: cv.kruskal_h.critical(sizes=(50,) * 9, method='exact'))
    refusal(lambda: cv.use_store('nowhere'))
    """)


def comparisons():
    calls = [f"UNEQUAL, '{name}'" for name in f"{ONE_WAY} {RANKED}".split()]
    calls += [f"EQUAL, '{name}'" for name in f"{BLOCKED} paired-t steel-dwass bws".split()]
    calls += [
        f"EQUAL, '{name}', 0.1, method='asymptotic'" for name in f"{RANKED} {BLOCKED}".split()
    ]
    calls += [f"INCOMPLETE, '{name}'" for name in ("durbin", "durbin-1979")]
    for name in ("kruskal-exact", "steel-dwass", "bws", "conover-iman", "friedman-nemenyi"):
        calls.append(f"EQUAL, '{name}', {DRAWN}")
    calls += lines(f"""
    EQUAL, {_NO_READING}, block=None, blocked=None, layout=None, {_NO_OPTIONS}
    data=list(EQUAL.values()), procedure='games_howell', alpha=0.01
    EQUAL, 'dunnett', control='b', sides='less'
    EQUAL, 'sidak', pairs=[('a', 'c')], sides=1
    EQUAL, 'bonferroni', pairs='a-b,c-a', sides='greater'
    EQUAL, 'scheffe', contrast=[dict(a=1, b=-0.5, c=-0.5), [0, 1, -1]]
    EQUAL, 'waller-duncan', ratio=500
    EQUAL, 'steel-dwass', closure=True
    EQUAL, 'steel-dwass', method='range'
    EQUAL, 'kruskal-exact', rule='nearest', method='exact'
    EQUAL, 'tukey', blocked=True
    INCOMPLETE, 'tukey', blocked=True
    'long.csv', value='length', group='host', block='nest', layout='long'
    'bare.csv', header=False, decimal=',', encoding='cp1251'
    io.StringIO(FILES['wide.csv']), layout='wide', header=True
    FILES['long.csv'].encode(), value='length', group='host'
    module('pandas').read_csv('long.csv'), value='length', group='host'
    module('cvtables.samples').read_samples('wide.csv')
    """)
    yield from (f"compared(cv.compare({call}))" for call in calls)
    for name in FROM_MEANS.split():
        yield f"cv.compare_means([8.29, 8.96, 12.57], 1.0, 30, '{name}').pairs"
    yield from lines(f"""
    cv.compare_means('means.csv', se=[1, 1.5, 1], df=30, {_NO_READING}, {_NO_OPTIONS})
    cv.compare_means(means=dict(x=1, y=5), se=1, df=9, procedure='dunnett', alpha=0.1, control='y')
    cv.compare(EQUAL).to_dict()
    leading(cv.compare(EQUAL).to_pandas().columns)
    columns(cv.compare(EQUAL).table().render('csv'))
    Open(cv.compare(EQUAL)._repr_html_())
    cv.compare(EQUAL).image('png')[:4].hex()
    saved('plot.pdf', cv.compare(EQUAL).plot)
    module('cvtables.samples').read_samples('long.csv', value='length', group='host', block='nest')
    module('cvtables.samples').read_means('means.csv')
    Open(module('cvtables.procedures').seconds(module('cvtables.samples').read_samples(EQUAL), 'bws'))
    refusal(lambda: cv.compare(EQUAL, 'tukey', control='a'))
    refusal(lambda: cv.compare(EQUAL, 'no-such-test'))
    refusal(lambda: cv.compare(dict(a=[1, 'x'], b=[2, 3])))['classes']
    refusal(lambda: cv.compare_means([1, 2], df=3))
    """)


def simulations():
    for (
        name
    ) in "normal uniform exponential mirrored-exponential lognormal chi-square cauchy".split():
        yield f"cv.simulate('tukey', (4, 5, 6), (0, 0, 1), distribution='{name}', trials=300, seed=3)"
    yield from lines("""
    cv.simulate('fisher-lsd', sizes=(5,) * 3, scales=(1, 1, 2), alpha=0.1).to_dict()
    cv.simulate('steel-dwass', (5, 5, 5), shifts=(0, 0, 2), closure=True, trials=300)
    cv.simulate('dunnett', (4, 4), distribution='chi-square', df=5, control='2', sides='less', trials=300)
    cv.simulate('friedman-nemenyi', (6, 6, 6), shifts=(0, 0, 2), blocks=6, trials=300)
    cv.simulate('durbin', (6,) * 4, shifts=(0, 0, 0, 2), block_size=3, trials=300)
    cv.simulate(module('cvtables.procedures').PROCEDURES['lsd'], (3, 3), trials=50, alpha=None, method=None)
    columns(cv.simulate('tukey', (4, 4), trials=50).table().render('csv'))
    leading(cv.simulate('tukey', (4, 4), trials=50).to_pandas().columns)
    """)


def tables_and_stores():
    for format in ("text", "markdown", "latex", "html"):
        yield f"'3.49' in cv.welsch.table(r='2..4', df=30).render('{format}')"
    yield from lines("""
    columns(cv.studentized_range.table(alpha=0.05, k=range(2, 4), df='5,inf').render('csv'))
    columns(cv.kruskal_h.table(0.05, k=[3, 6], n=10).render('csv'))
    json.loads(cv.duncan.table(0.05, k=3, df=[5, inf]).render('json'))
    leading(cv.duncan.table(0.05, k=3, df=5).to_pandas().columns)
    len(cv.studentized_range.table(k=None, df=None, digits=None).records)
    saved('q.xlsx', cv.duncan.table(0.05, k=3, df=5).save)
    module('cvtables.tables').family_table(cv.FAMILIES['duncan'], dict(k=3, df=5), digits=2).records
    [(t := module('cvtables.tables')).fixed(1.2345, 2), t.exactly(5.78), t.probability(0.04877), t.DASH]
    [(t := module('cvtables.tables')).format_named('latex').name, t.format_of('a.md').name]
    cv.Table('T', [(t := module('cvtables.tables')).Panel([t.Column('x')], [['y']])]).render('text').split()[0]
    cv.paper('zwick-3').records[:3]
    cv.paper('welsch-1', errata=False, trials=None, seed=None).records[:3]
    cv.paper('conover-iman-2', trials=100, seed=1).records[:3]
    Open(cv.paper().render('text'))
    [p.name for p in module('cvtables.regenerate').generate('store', ['duncan'], jobs=1, alpha=0.03, k='2..3', df='5,6')]
    [(v.file.name, v.faults) for v in module('cvtables.regenerate').verify(module('cvtables.regenerate').generate('store2', ['kruskal-h'], sizes=[(2, 3, 3)], df=None)[0].parent, samples=0, seed=1)]
    (cv.use_store(module('cvtables.regenerate').generate('store3', ['friedman'], k=3, blocks=4, method='permutation', draws=20_000, seed=2)[0].parent), cv.friedman.critical(k=3, blocks=4))
    """)


def generators():
    designs = {
        "rank_sums": (("h", "c2", "c3"), "Groups((2, 2, 2))", "Groups((2, 2, 2), (1, 2, 3))"),
        "pairwise": (("w", "b"), "Groups((2, 2, 3))", "Groups(sizes=(2, 3), ties=(1, 2, 2))"),
        "blocks": (("friedman", "friedman-range"), "Blocks(3, 3)", "Blocks(3, 3, ((1, 2),))"),
    }
    permutation, asymptotic = "generator('ranks.permutation')", "generator('ranks.asymptotic')"
    for package, (statistics, plain, tied) in designs.items():
        exact = f"generator('ranks.{package}.exact')"
        for name in statistics:
            for design in (plain, tied):
                yield f"{exact}.law('{name}', {design})"
                yield f"{permutation}.draw(('{name}',), {design}, 5, 100, 3000)['{name}'].law()"
            yield f"{permutation}.largest('{name}', {plain})"
            yield f"{asymptotic}.quantile('{name}', {plain}, 0.05)[0]"
            yield f"{asymptotic}.tail('{name}', {plain}, np.array([2.5, 3.5]))[0]"
            yield f"[{exact}.cost('{name}', {plain}), {asymptotic}.cost('{name}', {plain})]"
        first = statistics[:1]
        yield f"{{f'{{s}} {{d.observations}} {{getattr(d, \"sizes\", d.k)}}': b for s, d, b in {exact}.sweep({first}, {plain}, [0.2])}}"
        yield f"[{exact}.sweep_cost({first}, {plain}), {permutation}.cost({first}, {plain}, 1000)]"
    yield from lines(f"""
    {permutation}.draw(('h', 'c2'), Groups((2, 2, 2)), seed=1, start=0, stop=500, threads=2)
    {permutation}.draw(('h',), Groups((2, 2, 2)), 1, 0, 500)['h'].draws
    generator('ranks.rank_sums.exact').law('h', Groups((2, 3, 3))).brackets([0.05])
    generator('normal.studentized_range').isf(0.05, [3, 4], 10)
    generator('normal.dunnett').quantile(0.05, (5, 5, 5), 12, 2)[0]
    generator('normal.dunnett').tail(np.array([2.5]), (5, 5, 5), 12, 1)[0]
    generator('normal.waller_duncan').bayes_t(100, 5, 20, 3)[0]
    generator('normal.welsch').unordered_values(0.05, 6, 3, 30)
    generator('normal.duncan').unordered_values(0.05, 6, 30)
    generator('normal.closed_forms').scheffe_quantile(0.05, 4, 30)[0]
    generator('normal.closed_forms').bonferroni_quantile(0.05, 4, 30, 2)[0]
    generator('normal.closed_forms').sidak_quantile(0.05, 4, 30, 2)[0]
    """)


def commands():
    for name in ["", *"paper families compare simulate generate verify serve".split()]:
        yield f"flags('{name}')"
    for family in FAMILIES:
        names = ("lookup", "table") if family == "waller-duncan" else ("lookup", "pvalue", "table")
        yield from (f"flags('{name} {family}')" for name in names)
    for line in lines("""
    lookup studentized-range --alpha 0.01 --k 4 --df 36 --interpolation linear
    lookup waller-duncan --ratio 50 --k 4 --df inf --f 3
    lookup steel-dwass --alpha 0.01 --sizes 3,3,3
    lookup friedman --k 3 --blocks 4 --method permutation --draws 20000 --seed 2 --rule nearest
    pvalue steel-dwass 3.314039 --sizes 10,10,10
    pvalue dunnett 2.5 --sizes 9,4,6 --df 16 --sides 1
    compare long.csv --value length --group host --block nest --layout long --alpha 0.1
    compare bare.csv --no-header --decimal , --encoding cp1251 --procedure dunn
    compare wide.csv --header --blocked --procedure dunnett --control b --sides less
    compare wide.csv --procedure scheffe --contrast a=1,b=-1/2,c=-1/2 --contrast 0,1,-1
    compare wide.csv --procedure sidak --pairs a-b,a-c
    compare means.csv --se 1 --df 30 --procedure welsch
    compare --means 8.29,8.96,12.57 --se 1,1,2 --df 30
    simulate --procedure welsch --sizes 4,4,4 --shifts 0,0,2 --scales 1,1,2 --trials 200 --seed 4
    """):
        yield f"printed_json('{line} --json')"
    yield from lines("""
    printed('lookup kruskal-h --sizes 5,5,5').splitlines()[0]
    printed('pvalue steel-dwass 3.314039 --sizes 10,10,10').splitlines()[0]
    columns(printed('table kruskal-h --sizes 3,4,5 --sizes 5,5,8 --alpha 0.05,0.01 --format csv'))
    columns(printed('compare wide.csv --format csv'))
    printed_json('table kruskal-c3 --k 3..4 --n 5 --alpha 0.05 --format json')
    saved('t.xlsx', lambda name: printed(f'table dunnett --k 2 --df inf --digits 4 -o {name}'))
    saved('p.png', lambda name: printed(f'compare wide.csv --plot {name}'))
    [command(line)[0] for line in ('families', 'paper', 'paper zwick-3', '--version', '-h')]
    [command(line)[0] for line in ('generate duncan --k 2 --df 5 --out s', 'verify s --samples 0')]
    command('lookup welsch --r 3 --i 4 --df 30')
    command('lookup welsch --r 3 --i 2 --df 30 --store nowhere')
    """)


def requests():
    for target in lines("""
    /healthz
    /v1/critical/studentized-range?alpha=0.05&k=4&df=36
    /v1/critical/steel-dwass?alpha=0.01&sizes=3,3,3&rule=nearest
    /v1/critical/friedman?k=3&blocks=4&method=permutation&draws=20000&seed=2
    /v1/pvalue/kruskal-h?statistic=5.78&sizes=5,5,5
    /v1/table/duncan?alpha=0.05&k=2..3&df=5,inf&digits=4
    /v1/critical/studentized-range?k=1&df=36
    /v1/critical/studentized-range?k=3&k=4&df=36
    /v1/critical/studentized-range?k=3&df=36&colour=red
    /v1/critical/kruskal-h?sizes=50,50,50,50,50,50&method=exact
    /v1/critical/no-such-family
    /v1/no-such-route
    /v1/batch
    """):
        yield f"reply(http('{target}'))"
    for format in ("text", "markdown", "latex", "html", "csv", "xlsx"):
        yield f"reply(http('/v1/table/duncan?k=2&df=5&format={format}'))"
        yield f"reply(http('/v1/compare?format={format}', FILES['wide.csv']))"
    stored = "/v1/critical/welsch?r=6&i=3&df=30"
    yield from lines(f"""
    reply(http('/'))
    float(http('{stored}&format=text').text)
    float(http('/v1/pvalue/kruskal-h?statistic=5.78&sizes=5,5,5&format=text').text)
    http('{stored}').headers['cache-control']
    http('{stored}', If_None_Match=http('{stored}').headers['etag']).status_code
    columns(http('/v1/table/kruskal-h?k=3&n=3..4&alpha=0.05&format=csv').text)
    described(http('/v1/families').json())
    described(http('/v1/procedures').json())
    http('/openapi.json').json()['openapi'][:3]
    reply(http('/v1/batch', [dict(family='welsch', r=6, i=3, df='inf'), dict(family='kruskal-h', sizes=[5, 5, 5], statistic=5.78), dict(family='duncan', k=1, df=5)]))
    reply(http('/v1/compare?procedure=games-howell&value=length&group=host', FILES['long.csv']))
    reply(http('/v1/compare', dict(groups=EQUAL, procedure='dunnett', alpha=0.1, control='c')))
    reply(http('/v1/compare', dict(data=list(EQUAL.values()))))
    reply(http('/v1/compare?blocked=true', dict(csv=FILES['wide.csv'], layout='wide')))
    reply(http('/v1/compare', dict(means=[8.29, 8.96, 12.57], se=1, df=30, procedure='welsch')))
    reply(http('/v1/compare?se=1&df=30', FILES['means.csv']))
    reply(http('/v1/compare', 'x', Content_Type='multipart/form-data; boundary=x'))
    """)


TOPICS = (
    names,
    lookups,
    comparisons,
    simulations,
    tables_and_stores,
    generators,
    commands,
    requests,
)
