"""What the headings and cells of lists say, beyond the vocabulary that tables have too."""

import re
from functools import lru_cache

from tmtp_desktop.formats.tables import vocabulary
from tmtp_desktop.formats.tables.vocabulary import END_TOPICS, SIDE_TOPICS, tokens
from tmtp_desktop.model.side import Side


def word_set(text: str) -> frozenset[str]:
    return frozenset(word for line in text.splitlines() for word in tokens(line))


NAME = word_set(
    """name names nom noms nombre nome nazwa naam nama namn navn nimi nev nazev denominazione
    denominacion bezeichnung ten adi isim название наименование имя назва الاسم اسم ชื่อ 이름"""
)
ID = word_set(
    """id ids code codes no nr num number numero nummer idx index key fid objectid uid uuid ref
    reference serial sn sr cod codigo kode pcode"""
)
SENDERS = word_set(
    """hub hubs dc godown gudang armazem deposito magazzino magazijn magazyn depo kho dairy
    仓库 倉庫"""
)
RECEIVERS = word_set(
    """clinic clinics clinique clinica klinik hospital hospitals hopital ospedale krankenhaus
    dispensary dispensaire pharmacy pharmacie farmacia apotheke health sante salud saude puskesmas
    school schools ecole escuela escola schule sekolah camp camps shelter shelters aldea aldeia dorf
    desa retailer retail supermarket recipient beneficiary consumer kunden klant pelanggan delivery
    dropoff drop stop consignee"""
)
PLACES = word_set(
    """place places site sites facility facilities hf fac station centre center centro point node
    poi outlet branch office cust company business farm farmer settlement community
    etablissement establecimiento estabelecimento structure einrichtung standort lieu lugar sitio"""
)
TOWNS = word_set(
    """village villages community comunidad settlement
    city town location loc locality localite localidad ort stadt ville ciudad cidade citta kota
    address addr adresse direccion endereco indirizzo alamat адрес город"""
)
NOT_PLACES = word_set(
    """district districts region regions province state county country nation adm admin ward zone
    lga subcounty division department departement departamento municipality municipio commune
    provincia distrito kecamatan kabupaten provinsi bezirk kreis street road postal postcode zip
    contact manager owner ownership operator driver enumerator interviewer respondent collector
    surveyor officer person user first last sur full phone tel mobile email device form file
    instance org organisation organization partner agency route trip vehicle truck
    item product commodity type class category status note notes comment comments remark remarks
    description date time timestamp"""
)
SIDE = word_set("role side rolle rol роль")
KIND = word_set("type kind category categorie categoria typ art tipo jenis folder тип")
GOODS = word_set("item items product commodity good goods sku artikel produit producto produto")
WEIGHT = word_set("weight mass gewicht poids peso berat waga вес kg kgs kilos kilograms lb lbs")
VOLUME = word_set("volume vol volumen объем cbm")
MEASURES = (
    WEIGHT
    | VOLUME
    | word_set(
        """load ton tons tonne tonnes tonnen tonelada toneladas mt litre litres liter
    liters litros gallons pallet pallets paletten crates boxes cartons cases bags sacks parcels
    packages colis cajas units pcs pieces doses vials items kits rations meals"""
    )
)
COUNTING = word_set("number num no nr nb n nombre numero anzahl")
MONEY = word_set(
    "value usd eur inr currency revenue sales paid payment fee bill invoice tax vat discount price"
)
ATTRIBUTES = MONEY | word_set(
    """population pop people person persons inhabitants household households hh families
    beneficiaries beds bed staff doctors nurses students pupils children enrolment enrollment
    einwohner habitants poblacion altitude alt elevation elev ele height area accuracy precision
    year phone zip opens closes priority score rank rating level ratio percent pct factor
    probability type status class category flag"""
)
VEHICLES = word_set(
    """vehicle vehicles veh truck trucks lorry van plate registration fahrzeug lkw kennzeichen
    vehicule camion immatriculation vehiculo veiculo placa matricula kendaraan fleet
    vehiculos veiculos vehicules camions camiones fahrzeuge lorries vans"""
)
YES = word_set("yes true y oui si sim ja") | {"1"}
NO = word_set("no false n non nao nein") | {"0", ""}

# In "Centre de santé" or "Start of the queue" these tell no side, though alone they do.
PARTICLES = word_set(
    "from to de da do van von z para vers nach naar desde hasta start end input output order"
)
DISTRIBUTION_CENTRE = re.compile(r"distribution cent|centr[eo] de distribu", re.IGNORECASE)
_SENDING_PHRASE = re.compile(
    rf"{DISTRIBUTION_CENTRE.pattern}|(fulfil+ment|logistics?) cent|(medical|central|main) store"
)
_SURVEY_GROUPS = re.compile(r"^(\w*_\w*/)+(?=\w+$)")  # as in main_group/site_name
_GLUED = re.compile(r"(\w{2,}?)(?<!post)(name|code|id)")
_KNOWN = PLACES | TOWNS | NOT_PLACES | RECEIVERS | SENDERS
_NOUNS = {Side.SOURCES: SENDERS, Side.DESTINATIONS: RECEIVERS}
_REMEMBERED = 4096


def words_of(heading: str) -> list[str]:
    """Its `tokens`, with those that run together parted: `FACILITYNAME`, but not `paid`."""
    found = list[str]()
    for word in tokens(_SURVEY_GROUPS.sub("", heading)):
        glued = _GLUED.fullmatch(word)
        if glued and (glued[2] != "id" or glued[1] in _KNOWN or vocabulary.topics(glued[1])):
            found += glued.groups()
        else:
            found.append("name" if word.endswith(("名", "名称")) else word)
    return found


@lru_cache(_REMEMBERED)
def side_named(text: str, *, by_amounts: bool = True) -> Side | None:
    """The side that a cell, a heading or the name of a sheet speaks of, if it is only one.

    `by_amounts` lets words such as "stock" and "need" count, besides kinds of place.
    """
    said = words_of(text)
    if _SENDING_PHRASE.search(" ".join(said)):
        return Side.SOURCES
    nouns = set(said) - PARTICLES if len(said) > 1 else set(said)
    topics = set(vocabulary.topics(" ".join(nouns)))
    ends = [side for side in Side if END_TOPICS[side] in topics or nouns & _NOUNS[side]]
    sides = {*ends, *(side for side in Side if by_amounts and SIDE_TOPICS[side] in topics)}
    return sides.pop() if len(sides) == 1 else None
