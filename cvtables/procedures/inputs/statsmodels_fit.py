"""What marginal means need of a statsmodels fit. statsmodels itself is never imported.

Its formulas are read by patsy or by formulaic, and this module hides which.
"""

import ast
import math
import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from cvtables.errors import DataError
from cvtables.procedures.steps.arrange import RatioScale
from cvtables_generators.arrays import Floats, Integers

_SAME = 1e-9  # a rebuilt column of the design is within this share of its largest entry

# The models whose link is a logarithm, though they have no attribute that says so.
_LOG_LINEAR = ("NegativeBinomial", "NegativeBinomialP", "GeneralizedPoisson")
_RATIOS_OF_LINKS = {
    "log": RatioScale("ratio of means"),
    "logit": RatioScale("odds ratio"),
    "hazard": RatioScale("hazard ratio"),
}
_LOGARITHMS = {"log": math.e, "log2": 2.0, "log10": 10.0}


@dataclass(frozen=True)
class Term:
    """A term of the formula: the data's columns that it uses, and its `span` in the design."""

    variables: frozenset[str]
    span: slice


class FittedModel:
    """A model that was fitted from a formula.

    `frame` holds the rows that the fit used. `factors` maps each column that the formula treats as
    categorical to its levels. `ordered_factors` are those whose order the user declared.
    `error_variance` is that of one observation, for least squares. `link` is the name of the link
    function in lower case, or "unknown". `subjects` numbers the groups of a mixed model by row.
    """

    def __init__(self, fit: Any) -> None:
        data = getattr(getattr(fit, "model", None), "data", None)
        self._design: Any = getattr(data, "model_spec", None) or getattr(data, "design_info", None)
        if data is None or self._design is None or not hasattr(data, "frame"):
            raise DataError(
                "compare_model takes a statsmodels model that was fitted from a formula, as by "
                "smf.ols('y ~ group', frame).fit(); for any other, use compare_estimates",
                "fit",
            )
        _refuse_unsuitable(fit)
        self.formula: str = str(getattr(fit.model, "formula", ""))
        self.response = str(getattr(fit.model, "endog_names", ""))
        self.design_matrix: Floats = np.asarray(fit.model.exog, dtype=np.float64)
        self.frame = _used_rows(data)
        self._read_estimates(fit)
        self._read_kind(fit)
        if not self._fits_design(self._built(self.frame)):
            raise _frame_has_changed()
        self._read_terms()

    @property
    def ratio(self) -> RatioScale | None:
        """What a difference is the logarithm of, if the link or the response makes it one."""
        if self.link != "identity" or self.response in self.frame.columns:
            return _RATIOS_OF_LINKS.get(self.link)
        match = re.fullmatch(r"(?:\w+\.)*(\w+)\((?:[^(),]|\([^()]*\))+\)", self.response)
        if match and match[1] in _LOGARITHMS:
            return RatioScale("ratio of geometric means", _LOGARITHMS[match[1]])
        return _RATIOS_OF_LINKS["logit"] if match and match[1] == "logit" else None

    def design_rows(self, cases: Any) -> Floats:
        """The design matrix of a frame of cases.

        A term such as I(age - age.min()) looks at all the rows that it is given. So the cases are
        built together with the fit's own rows, which must come out as they were.
        """
        import pandas

        rows = self._built(pandas.concat([cases, self.frame[cases.columns]], ignore_index=True))
        if len(rows) != len(cases) + len(self.frame) or not np.isfinite(rows).all():
            raise DataError("the model has no finite prediction at these values", "at")
        if not self._fits_design(rows[len(cases) :]):
            raise DataError(
                "a term of the formula depends on the other rows, as I(x - x.mean()) does, so the "
                "model cannot predict at these values; put that term in a column of its own, or "
                "write it as center(x) or standardize(x), and fit the model again",
                "fit",
            )
        return rows[: len(cases)]

    def reference_level(self, factor: str) -> Any:
        """The level that the factor's own term codes as all zeros; None if there is none."""
        for term in self.terms:
            is_zero = ~self.design_matrix[:, term.span].any(axis=1)
            if term.variables == {factor} and self.frame[factor][is_zero].nunique() == 1:
                return self.frame[factor][is_zero].iloc[0]
        return None

    def column_named(self, name: str) -> str:
        """The column for a factor as the formula writes it, such as dose for C(dose)."""
        written = {c.replace(" ", ""): c for term in self._design.term_slices for c in _codes(term)}
        code = written.get(name.replace(" ", "")) if isinstance(name, str) else None
        columns = self._columns_in(code) & self.factors.keys() if code else ()
        return next(iter(columns)) if len(columns) == 1 else name

    def _built(self, frame: Any) -> Floats:
        """The design matrix of a frame; it has no rows if the formula fails on them."""
        try:
            with np.errstate(all="ignore"):
                if hasattr(self._design, "get_model_matrix"):
                    return np.asarray(self._design.get_model_matrix(frame), dtype=np.float64)
                from patsy import build_design_matrices

                return np.asarray(build_design_matrices([self._design], frame)[0])
        except Exception:  # the formula may run any code
            return self.design_matrix[:0]

    def _fits_design(self, rows: Floats) -> bool:
        own = self.design_matrix
        if rows.shape != own.shape:
            return False
        return bool((np.abs(rows - own) <= _SAME * np.abs(own).max(axis=0)).all())

    def _read_estimates(self, fit: Any) -> None:
        """Parameters after the coefficients, such as variance components, are left out."""
        width, names = self.design_matrix.shape[1], list(fit.model.exog_names)
        if np.ndim(fit.params) != 1 or names[:width] != list(self._design.column_names):
            raise DataError(
                "this model does not have one coefficient for each column of its design; find the "
                "means and their covariance, and use compare_estimates",
                "fit",
            )
        self.coefficients: Floats = np.asarray(fit.params, dtype=np.float64)[:width]
        self.covariance: Floats = np.asarray(fit.cov_params(), dtype=np.float64)[:width, :width]
        on_t = bool(getattr(fit, "use_t", False))
        self.df = float(getattr(fit, "df_resid_inference", fit.df_resid)) if on_t else math.inf
        if not (self.df >= 1 and np.isfinite(self.covariance).all()):
            raise DataError("the model leaves no degrees of freedom for error", "fit")
        least_squares = type(fit.model).__name__ == "OLS"
        self.error_variance = float(fit.scale) if least_squares and fit.scale > 0 else None

    def _read_kind(self, fit: Any) -> None:
        model, kind = fit.model, type(fit.model).__name__
        link = getattr(model, "link", None) or getattr(getattr(model, "family", None), "link", None)
        self.subjects: Integers | None = None
        if hasattr(fit, "fe_params"):
            self.subjects = np.unique(np.asarray(model.groups), return_inverse=True)[1]
            self.has_intercepts_only = model.k_vc == 0 and bool(np.ptp(model.exog_re) == 0)
            self.is_by_reml = bool(getattr(model, "reml", True))
        if link is not None:
            self.link = type(link).__name__.lower()
        elif kind == "PHReg" or kind in _LOG_LINEAR:
            self.link = "hazard" if kind == "PHReg" else "log"
        else:
            is_linear = hasattr(model, "whiten") or self.subjects is not None or kind == "RLM"
            self.link = "identity" if is_linear else "unknown"
        self.has_exposure = getattr(model, "exposure", None) is not None
        self.has_offset = bool(np.any(getattr(model, "offset", None)))

    def _read_terms(self) -> None:
        self.terms = [
            Term(frozenset().union(*map(self._columns_in, _codes(term))), span)
            for term, span in self._design.term_slices.items()
        ]
        flags = self.frame.select_dtypes(bool)  # formulaic takes these for numbers
        self.factors: dict[str, list[Any]] = {name: [False, True] for name in flags}
        self.ordered_factors: set[str] = set()
        for code, categories in _categories(self._design).items():
            for name in self._columns_in(code):
                if getattr(self.frame[name].dtype, "ordered", False) or _lists_levels(code):
                    self.ordered_factors.add(name)
                present = self.frame[name].drop_duplicates().sort_values().tolist()
                if len(present) > len(categories):
                    raise DataError(
                        f"{code} makes a factor with fewer levels than {name} has values; put that "
                        "factor in a column of its own, and fit the model again",
                        "fit",
                    )
                declared = [level for level in categories if level in present]
                self.factors[name] = declared if len(declared) == len(present) else present

    def _columns_in(self, code: str) -> frozenset[str]:
        """The columns that one factor of the formula names, such as dose in C(dose)."""
        if code in self.frame.columns:
            return frozenset([code])
        names = set(code.split("`")[1::2])
        for node in ast.walk(ast.parse("_".join(code.split("`")[::2]).strip(), mode="eval")):
            if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "Q":
                names.add(ast.literal_eval(node.args[0]))
            elif isinstance(node, ast.Call):
                node.func = ast.Constant(None)  # a function may share its name with a column
            elif isinstance(node, ast.Name):
                names.add(node.id)
        return frozenset(name for name in names if name in self.frame.columns)


def _refuse_unsuitable(fit: Any) -> None:
    kind = type(fit).__name__
    if getattr(fit, "regularized", False) or "Regularized" in kind or kind.startswith("L1"):
        raise DataError(
            "a regularized fit has no standard errors that tests could rest on; use fit()", "fit"
        )
    if getattr(fit.model, "exog", None) is None or fit.model.data.frame is None:
        raise DataError("the fit has lost its data, as by remove_data(); fit it again", "fit")


def _frame_has_changed() -> DataError:
    return DataError(
        "the formula and the data no longer give the design of the fit. If the data were changed "
        "since, fit the model again. If the formula uses other variables, or rows that the fit "
        "dropped, put its terms in columns of their own",
        "fit",
    )


def _used_rows(data: Any) -> Any:
    import pandas

    frame = pandas.DataFrame(data.frame)
    is_labelled = frame.index.is_unique and data.row_labels is not None
    if is_labelled and pandas.Index(data.row_labels).isin(frame.index).all():
        return frame.loc[data.row_labels]
    if len(frame) == len(data.endog):
        return frame
    is_kept = ~np.isin(np.arange(len(frame)), getattr(data, "missing_row_idx", []))
    if is_kept.sum() == len(data.endog):
        return frame[is_kept]
    if frame.index.is_unique:
        raise _frame_has_changed()
    raise DataError("the data's index repeats itself; reset it, and fit the model again", "fit")


def _codes(term: Any) -> list[str]:
    return [factor.code if hasattr(factor, "code") else factor.expr for factor in term.factors]


def _lists_levels(code: str) -> bool:
    """Whether a factor of the formula has its levels spelled out, as in C(dose, levels=[5, 0])."""
    return re.search(r",\s*levels\s*=", code) is not None


def _categories(design: Any) -> dict[str, list[Any]]:
    """The levels of each categorical factor of the formula, by its code."""
    if hasattr(design, "factor_infos"):
        infos = design.factor_infos.items()
        return {f.code: list(info.categories) for f, info in infos if info.type == "categorical"}
    return {f.expr: list(state.levels) for f, state in design.factor_contrasts.items()}
