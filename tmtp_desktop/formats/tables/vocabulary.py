"""What headings say, in the languages most often met. Structure decides first; these break ties."""

import functools
import re
import unicodedata
from enum import Enum, auto

from tmtp_desktop.formats.values.numbers import UNIT_WORDS
from tmtp_desktop.model.fields import LineField, fields_of
from tmtp_desktop.model.lines import Relation
from tmtp_desktop.model.side import Side


class Topic(Enum):
    SOURCE = auto()
    DESTINATION = auto()
    TIME = auto()
    MOMENT = auto()
    DISTANCE = auto()
    COST = auto()
    CAPACITY = auto()
    PLAN = auto()
    SHIPPED = auto()
    SUPPLY = auto()
    DEMAND = auto()
    AMOUNT = auto()
    TOTAL = auto()
    RELATION = auto()
    VEHICLE = auto()
    LABEL = auto()
    POSITION = auto()
    KIND = auto()


SIDE_TOPICS = {Side.SOURCES: Topic.SUPPLY, Side.DESTINATIONS: Topic.DEMAND}
END_TOPICS = {Side.SOURCES: Topic.SOURCE, Side.DESTINATIONS: Topic.DESTINATION}
AMOUNT_TOPICS = {Topic.SUPPLY, Topic.DEMAND, Topic.CAPACITY, Topic.AMOUNT}
MEASURES = {Topic.TIME, Topic.DISTANCE, Topic.COST}
NOT_AMOUNTS = MEASURES | {Topic.POSITION, Topic.LABEL, Topic.SHIPPED, Topic.MOMENT}

_AVERAGES = "average mean avg median durchschnitt mittelwert moyenne promedio среднее"
_VOCABULARY = {
    Topic.SOURCE: """
        from source sources src origin origins orig start input depot depots warehouse warehouses
        plant plants factory factories supplier suppliers von quelle lager werk de origine origen
        origem bodega almacén planta fábrica usine entrepôt proveedor fornecedor
        desde da van z skąd откуда склад поставщик""",
    Topic.DESTINATION: """
        cliente clientes tienda loja magasin filiale village villages
        to destination destinations dest dst target targets end sink customer customers
        store stores shop shops outlet outlets market markets client clients nach ziel kunde
        vers destino destinazione hasta para naar bestemming do dokąd куда потребитель""",
    Topic.TIME: """
        time times duration durations traveltime drivetime tt seconds secs minutes mins
        hours hrs days zeit zeiten fahrzeit fahrzeiten reisezeit lieferzeit transportzeit
        eta leadtime dauer minuten stunden sekunden temps durée durées heures tiempo tiempos
        duración minutos horas tempo tempi duração durata minuti tijd reistijd czas čas süre
        tid restid aika idő waktu время 时间 時間""",
    Topic.MOMENT: "departure arrival date timestamp datetime abfahrt ankunft datum fecha",
    Topic.DISTANCE: """
        distance distances dist km kilometres kilometers miles metres meters length entfernung
        distanz strecke distancia distanza afstand odległość расстояние 距离""",
    Topic.COST: """
        cost costs price prices rate rates freight tariff fare kosten preis transportkosten coût
        coûts prix costo costos coste costes precio custo custos costi koszt koszty maliyet kostnad
        biaya стоимость затраты 成本""",
    Topic.CAPACITY: """
        capacity capacities cap limit limits kapazität kapazitäten capacité capacités capacidad
        capacidades capacidade capacità capaciteit kapasite kapasitas przepustowość мощность""",
    Topic.PLAN: "plan planned план",
    Topic.SHIPPED: """
        shipment shipments ship shipped shipping sent received delivered flow flows allocation
        decision variables solution used unused slack inflow outflow penalty penalties ui vj""",
    Topic.SUPPLY: """
        supply supplies available availability avail sup stock stocks inventory production
        output offer angebot vorrat bestand verfügbar offre disponible disponibilité
        disponibilités oferta suministro disponibilidad disponibilidade estoque offerta
        disponibilità aanbod voorraad podaż arz tillgång utbud tilbud udbud tarjonta kínálat
        nabídka pasokan persediaan existencias
        запас запасы предложение 供应 供应量 产量 供給 供給量 공급""",
    Topic.DEMAND: """
        demand demands required requirement requirements req dem need needs needed order
        orders bedarf nachfrage demande demandes besoin besoins demanda demandas procura domanda
        richiesta fabbisogno vraag popyt zapotrzebowanie talep efterfrågan behov kysyntä
        kereslet poptávka permintaan kebutuhan спрос потребность потребности
        需求 需求量 销量 需要 需要量 수요""",
    Topic.AMOUNT: """
        amount amounts quantity quantities qty rhs menge quantité cantidad quantidade quantità
        hoeveelheid aantal miktar ilość количество الكمية""",
    Topic.TOTAL: f"""
        total totals subtotal sum σ summe gesamt zwischensumme somme suma soma totale totaal
        razem toplam итого всего 合计 合計 {_AVERAGES}""",
    Topic.RELATION: "relation relations rule sign constraint sense operator",
    Topic.VEHICLE: "vehicle vehicles truck lorry payload truckload fahrzeug lkw véhicule camion",
    Topic.LABEL: """
        id ids name names code no nr number index idx key fid objectid zip postcode place site node
        point city town location ort nom nombre nome unnamed rank""",
    Topic.KIND: "type typ tipo mode category class status item product commodity",
    Topic.POSITION: "lat lon lng long latitude longitude x y easting northing geometry wkt",
}
_FILLERS = """
    max maximum min minimum at most least exactly in out of per by the and net all each unit units
    t kg ton tons tonne tonnes pallets pcs cases boxes litres liters daily weekly monthly day week
    month grand row column load size si dj ai bj i j travel driving drive transit whse der des la
    le du"""
_FILLER_WORDS = frozenset(_FILLERS.split())
_GOODS_UNITS = {
    word: words.split()[0]
    for words in (
        *("t ton tons tonne tonnes tonnen mt", "kg kgs kilograms", "lb lbs", "litres liters l"),
        *("gallons", "pallets paletten", "cases", "boxes", "bags", "truckloads"),
    )
    for word in words.split()
}
_JOURNEY = """
    travel drive driving transit transport trip journey route lead delivery shipping haul walk
    walking cycling bike car truck rail road air sea flight"""
_HANDLING = "loading unloading service handling wait waiting paperwork setup processing dwell stop"
_SYMBOLS = ("ai", "bj", "si", "dj")
_HEADED_RELATIONS = {
    Relation.AT_MOST: re.compile(r"\b(?:max|maximum|at most|up to)\b|<=|≤"),
    Relation.AT_LEAST: re.compile(r"\b(?:min|minimum|at least)\b|>=|≥"),
}
_TOTAL_HINT = re.compile("|".join(_VOCABULARY[Topic.TOTAL].split()), re.IGNORECASE)
_LONGEST_HEADING = 200


def tokens(text: str) -> list[str]:
    """The words of a heading, without case or accents: `travelTime_p50` gives travel, time, p."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:_LONGEST_HEADING])
    letters = unicodedata.normalize("NFKD", spaced.casefold())
    return re.findall(r"[^\W\d_]+", "".join(c for c in letters if not unicodedata.combining(c)))


@functools.cache
def _topics_by_word() -> dict[str, Topic]:
    return {
        tokens(word)[0]: topic for topic, words in _VOCABULARY.items() for word in words.split()
    }


def topics(text: str) -> list[Topic]:
    """The topics that a heading mentions, in order."""
    known = _topics_by_word()
    return [known[stem] for stem in map(_stem, tokens(text)) if stem in known]


def _stem(word: str) -> str:
    """Headings in one case run together, as in DESTINATIONNAME."""
    return word if word in _topics_by_word() else re.sub("^total|(?:id|name|index)$", "", word)


def sole_topics(text: str) -> set[Topic]:
    """The topics of a heading that says nothing else: `Supply (t)`, but not `Supply Depot 2`."""
    bare = re.sub(r"\(.*?\)|\[.*?\]", "", text[:_LONGEST_HEADING])
    words = [_stem(word) for word in tokens(bare) if word not in _FILLER_WORDS]
    known = _topics_by_word()
    if any(word not in known for word in words) or re.search(r"\d|^=\w", bare):
        return set()
    return {known[word] for word in words}


def field_headed(text: str, side: Side) -> LineField | None:
    """The field of that side's lines that a heading names, as `Due (h)` or `to_lat` does."""
    said = tokens(re.sub(r"\(.*?\)|\[.*?\]", "", text[:_LONGEST_HEADING]))
    said = said[:-1] if len(said) > 1 and said[-1] in UNIT_WORDS else said
    bare = [word for word in said if _topics_by_word().get(word) not in END_TOPICS.values()]
    named = _fields_by_words(side)
    if (found := named.get(tuple(said)) or named.get(tuple(bare))) or not said:
        return found
    is_vehicle = {Topic.VEHICLE} == set(topics(text)) - {Topic.CAPACITY, Topic.SOURCE}
    of_vehicles = (each for each in fields_of(side) if Topic.VEHICLE in topics(each.heading))
    return next(of_vehicles, None) if is_vehicle else None


@functools.cache
def _fields_by_words(side: Side) -> dict[tuple[str, ...], LineField]:
    return {
        tuple(tokens(heading)): field
        for field in fields_of(side)
        for heading in (field.name, field.heading, *field.aliases)
    }


def is_field(text: str) -> bool:
    """A bare `Min` is left to be read with the amounts, as it may be minutes or the only limit."""
    is_named = any(field_headed(text, side) for side in Side) and not is_bound(text)
    return is_named or Topic.VEHICLE in topics(text)


def is_corner(text: str) -> bool:
    """Whether a heading stands above names: `Depot`, `id`, `From / To` or `Time (min)`."""
    naming = {Topic.SOURCE, Topic.DESTINATION, Topic.LABEL, Topic.TIME, Topic.DISTANCE, Topic.COST}
    return (
        bool(sole_topics(text) & naming)
        or re.search(r"\\|\D/\D|→|^#$|^Unnamed: 0", text) is not None
    )


def is_amounts_corner(text: str) -> bool:
    """Whether a corner says that amounts stand along both edges, as `Supply / Demand` does."""
    return {Topic.SUPPLY, Topic.DEMAND} == sole_topics(text) or {*tokens(text)} == {"ai", "bj"}


def hints_at_amounts(text: str) -> bool:
    """Whether a heading mentions amounts among other words, or is their symbol in textbooks."""
    return bool(AMOUNT_TOPICS.intersection(topics(text))) or "".join(tokens(text)) in _SYMBOLS


def goods_unit(text: str) -> str:
    """The unit in `Stock (t)` or `need_kg`, in one spelling."""
    return next(filter(None, map(_GOODS_UNITS.get, tokens(text))), "")


def mentions_goods(text: str) -> bool:
    return bool(goods_unit(text) or {"units", "pcs"} & {*tokens(text)})


def is_journey(text: str) -> bool:
    """Whether a heading of times speaks of travelling, or of nothing but time."""
    return bool(sole_topics(text)) or not {*tokens(text)}.isdisjoint(_JOURNEY.split())


def is_handling(text: str) -> bool:
    return not {*tokens(text)}.isdisjoint(_HANDLING.split())


def is_rate(text: str) -> bool:
    """As in `tonnes/day`, where the day is not a time."""
    return re.search(r"(?:/|\bper )(?:h|hour|day|week|month)\b", text.lower()) is not None


def is_money(text: str) -> bool:
    return any(unicodedata.category(character) == "Sc" for character in text)


def is_bound(text: str) -> bool:
    """Whether a heading says no more than `Min` or `Maximum`."""
    return tokens(text) in (["min"], ["max"], ["minimum"], ["maximum"])


def is_average(text: str) -> bool:
    return not {*tokens(text)}.isdisjoint(_AVERAGES.split())


def is_crossing(text: str) -> bool:
    """Whether a heading speaks of both ends of routes, as `From / To` does."""
    return {Topic.SOURCE, Topic.DESTINATION} <= set(topics(text)) and "/" in text.replace("\\", "/")


def alike(first: str, second: str) -> bool:
    """Whether two names are of one series, as `D3` and `D4` or `Depot A` and `Depot B` are."""
    stems = [re.sub(r"\d+$|(?<=[ _-])\w{1,2}$|^\w$", "#", name) for name in (first, second)]
    return stems[0] == stems[1] and stems[0].endswith("#") and first != second


def headed_relation(text: str) -> Relation | None:
    """The relation in a heading such as `Max supply`."""
    spaced = re.sub("(?<=[a-z])(?=[A-Z])|_", " ", text).lower()
    found = [each for each, pattern in _HEADED_RELATIONS.items() if pattern.search(spaced)]
    return found[0] if len(found) == 1 else None


def says_short_clock(text: str) -> bool:
    return re.search(r"(?<![h:])\b(?:mm?|min):(?:ss?|sec)\b", text, re.IGNORECASE) is not None


def time_unit(text: str) -> str:
    """The unit in `Time (min)`, `duration_h`, `Fahrzeiten in Stunden` or `Minutes`, or nothing."""
    heading = text[:_LONGEST_HEADING]
    words = [
        word.lower()
        for word in re.findall(r"[^\W\d_]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", heading))
    ]
    if re.search(r"\b(?:h+:mm|mm:ss)", heading.lower()):
        return ""
    about_time = Topic.TIME in topics(heading)
    for before, word in zip(["", *words], words, strict=False):
        if word not in UNIT_WORDS or before in ("per", "pro", "par", "por", "km"):
            continue
        bracketed = re.search(rf"[(\[]{word}\.?[)\]]", heading.lower()) is not None
        counted = re.search(rf"\d ?-?{word}", heading.lower()) is not None
        introduced = before in ("in", "en", "em", "w", "в") or Topic.TIME in topics(before)
        if word == "m" and not about_time:
            continue
        alone = len(words) == 1 and len(word) > 2
        is_suffix = "_" in heading and not topics(heading)
        closes = (about_time or is_suffix) and word == words[-1] and word != "day"
        if bracketed or (not counted and (introduced or alone or closes)):
            return UNIT_WORDS[word]
    return ""


def is_total(name: str) -> bool:
    """Whether a row's name says that it adds up others, as `Subtotal` does."""
    return _TOTAL_HINT.search(name) is not None and sole_topics(name) == {Topic.TOTAL}
