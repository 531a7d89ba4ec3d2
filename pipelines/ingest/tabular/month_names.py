"""The months in the main European languages, in lower case and without accents."""

_LANGUAGES = [
    "january february march april may june july august september october november december",
    "januar februar marz april mai juni juli august september oktober november dezember",
    "janner feber maerz april mai juni juli august september oktober november dezember",
    "janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre",
    "janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro dezembro",
    "januari februari maart april mei juni juli augustus september oktober november december",
    "januari februari mars april maj juni juli augusti september oktober november december",
    "januar februar marts april maj juni juli august september oktober november desember",
    "styczen luty marzec kwiecien maj czerwiec lipiec sierpien wrzesien pazdziernik listopad grudzien",
    "stycznia lutego marca kwietnia maja czerwca lipca sierpnia wrzesnia pazdziernika listopada grudnia",
]
_FINNISH = "tammi helmi maalis huhti touko kesa heina elo syys loka marras joulu"


def _months() -> dict[str, int]:
    """Each name, and each beginning of three or more letters that only one month has: `juil`, but not `jui`."""
    found: dict[str, set[int]] = {"mrz": {3}, "mrt": {3}}
    for names in _LANGUAGES:
        for month, name in enumerate(names.split(), 1):
            for length in range(3, len(name) + 1):
                found.setdefault(name[:length], set()).add(month)
    finnish = {stem + end: month for month, stem in enumerate(_FINNISH.split(), 1) for end in ("", "k", "kuu", "kuuta")}
    return {word: min(months) for word, months in found.items() if len(months) == 1} | finnish


MONTHS = _months()
