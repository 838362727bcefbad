"""The words that labs use, in the languages that we know."""

import re
import unicodedata

_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z])")
_ACCENTS = re.compile(r"[\u0300-\u036f]")


def spaced(text: str) -> str:
    """Without accents, and with DeadAdults as two words."""
    text = text.replace("♂", " male ").replace("♀", " female ").replace("†", " dead ")
    return _CAMEL.sub(" ", _ACCENTS.sub("", unicodedata.normalize("NFKD", text)))


def all_words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", spaced(text).casefold())


def words(cell: str) -> list[str]:
    return all_words(cell[:100])


def name_pattern(name: str) -> str:
    """The same for "Vial A1" and "Jar B12"."""
    lettered = re.sub(r"\b[A-Za-z](?![A-Za-z])", "A", name)
    return re.sub(r"[0-9]+", "0", re.sub(r"[A-Za-z]{2,}", "a", lettered))


def _set(text: str) -> frozenset[str]:
    return frozenset(all_words(text))


def _lookup(**groups: str) -> dict[str, str]:
    return {word: name for name, group in groups.items() for word in all_words(group)}


STAGES = ("larvae", "pupae", "adults")
# fmt: off
STAGE_WORDS = _lookup(
    larvae="larvae larva larvas larval larven larves larve larv lar larvaes larvar larver larwy larvy "
    "instar instars личинки 幼虫",
    pupae="pupae pupa pupas pupal puppen puppe nymphes nymphe pup pupe pupes pupaes poppen puppor "
    "pupper poczwarki kukly crisalidas chrysalides куколки 蛹",
    adults="adults adult adultes adulte adultos adultas adulto adulti adulten imagines imago imagos "
    "imagoes adt ad erwachsene volwassen volwassenen vuxna voksne dorosłe имаго взрослые 成虫",
    callows="callow callows teneral tenerals prepupae prepupa prepupal vorpuppen",
)
STAGE_LETTERS = _lookup(larvae="l lt", pupae="p pt", adults="a at")
MARKS = _lookup(
    male="male males männchen männlich männliche macho machos maschi mannetjes самцы 雄",
    female="female females fem weibchen weiblich weibliche femelle femelles hembra hembras fêmea "
    "fêmeas femmine vrouwtjes самки 雌",
    unsexed="unsexed unknown undetermined unbestimmt",
    small="small sm sml little young early feeding klein kleine kleinen jung junge petit petits petite "
    "petites pequeña pequeñas pequeños chicas piccole мелкие",
    medium="medium med mid middle mittel mittlere moyennes medianas",
    large="large lg lrg big late nonfeeding gross grosse grossen gros grosses grand grands grande "
    "grandes grandi grote крупные",
    live="live alive living surviving survivors lebend lebende lebendig vivant vivants vivante "
    "vivantes vivo vivos viva vivas vivi vive levend levende живые",
    dead="dead cadavers died death deaths deceased mortality corpses tot tote toten mort morts morte mortes "
    "muerto muertos muerta muertas morto mortos mortas morti dood dode döda мертвые",
    total="total totals all both sum gesamt summe insgesamt totale totaux totales totaal всего",
)
SEX_LETTERS = _lookup(male="m", female="f w")
STATUS_LETTERS = {
    "sex": SEX_LETTERS | _lookup(unsexed="u"),
    "size": _lookup(small="s", medium="m", large="l"),
    "life": SEX_LETTERS | _lookup(live="l a", dead="d"),
}
STATUS_HEADINGS = _lookup(
    sex="sex gender geschlecht sexe sexo sesso",
    size="size sizeclass grösse taille tamaño",
    life="status state fate livedead alivedead deadalive vitalstatus zustand état estado statut",
)
YES_NO = _lookup(yes="yes y true ja oui si", no="no n false nein non")
PHASES = _lookup(
    before="before pre vor vorher avant antes prima", after="after post nach nachher après después depois dopo"
)
UNITS = _lookup(
    weeks="week weeks wk wks woche wochen semana semanas semaine semaines settimana settimane weken "
    "vecka uge uke tydzień týden неделя недели 週 周",
    days="day days tag tage dia dias jour jours giorno giorni dag dagen dzień день дни 日",
    censuses="census censuses step steps fortnight fortnights biweek zählung censo recensement",
    generations="generation generations gen gens generationen generación generaciones geração "
    "generazione generatie поколение 世代",
    months="month months mo mos monat monate mois mes meses mese mesi maand месяц",
    calendar="kw cw calendarweek kalenderwoche isoweek weekofyear weekoftheyear",
    years="year years yr jahr année an año ano anno jaar год",
    hours="hour hours hr hrs stunden heures horas",
    minutes="minutes",
)
UNIT_LETTERS = _lookup(weeks="w", days="d", generations="g f")
MONTHS = (
    "january januar janvier enero janeiro gennaio januari jänner",
    "february februar février febrero fevereiro febbraio februari",
    "march märz mars marzo março maart mrz mrt",
    "april avril abril aprile",
    "may mai mayo maio maggio mei",
    "june juni juin junio junho giugno",
    "july juli juillet julio julho luglio",
    "august août agosto augustus",
    "september septembre septiembre setembro settembre",
    "october oktober octobre octubre outubro ottobre",
    "november novembre noviembre novembro",
    "december dezember décembre diciembre dezembro dicembre",
)
# For each role, groups of headings, the surest first.
HEADINGS = {
    "time": ("time t timepoint period zeit zeitpunkt tiempo temps tempo tijd время",
             "date dates datum fecha data дата 日付"),
    "culture": (
        "culture cultures kultur cultivo cultura coltura культура",
        "label code",
        "vial jar bottle container population pop colony cup tube dish cage box flask pot microcosm "
        "glas gefäss röhrchen frasco flacon bocal población",
        "id",
        "replicate replicates rep repl replica replication replikat wiederholung réplicat répétition "
        "repetición repetição",
        "trial block line run batch cohort experiment bloc bloque",
    ),
    "treatment": ("treatment trt treat behandlung tratamiento traitement tratamento trattamento",
                  "group condition gruppe groupe grupo", "strain flour diet", "genotype genotyp genotipo"),
    "allele": ("u allele allelefrequency allelefreq wildtypefrequency wildtypeallelefrequency "
               "wildfrequency frequencyallele cosfrequency cosfreq cosallelefrequency frequencycos",
               "frequency freq"),
    "stage": ("stage lifestage stadium variable stade estadio estágio stadio",),
    "count": ("count counts number abundance value anzahl individuals populationsize popsize "
              "censussize nombre effectif número cantidad conteo recuento contagem aantal density "
              "beetles käfer insects escarabajos", "n nt no num"),
    "phase": ("phase beforeafter when perturbation",),
    "c_pa": ("cpa",),
    "notes": ("note notes comment comments remark remarks observer counter countedby initials by "
              "recorder operator bemerkung bemerkungen notizen notas observaciones remarques "
              "egg eggs eier oeufs huevos row rownumber index obs instruction instructions",),
}
INTERVENTIONS = _set("intervention interventions event events action actions manipulation manipulations")
BEETLES = _set("beetles käfer escarabajos")
FILLERS = _set(
    "mature stage obs observed count counts counted number numbers num no nr n of in beetles individuals t "
    "time id name elapsed census percent anzahl zahl der käfer nombre nb de d número ind"
)
DERIVED = _set(
    "lag lagged prev previous next pred predicted fitted expected log ln sqrt mean avg average median "
    "sd se sem var variance ratio rate percent pct proportion prop fraction weight wt mass length mg mm "
    "added removed cum cumulative change diff mittelwert moyenne promedio"
)
STATISTICS = _set(
    "total totals subtotal subtotals sum sums mean means average averages avg ave median stdev stddev "
    "summary summe gesamt gesamtergebnis ergebnis zwischensumme mittelwert mittel durchschnitt "
    "moyenne somme totaux media promedio suma soma totale totaal gemiddelde итого всего среднее"
)
STATISTIC_SIGNS = frozenset(["x\u0304", "x\u0305", "x-bar", "xbar", "⌀", "∅", "∑"])
# These are also names, so they are summaries only beside one of those.
LESSER_STATISTICS = _set(
    "sd se sem std dev stdv standard deviation error err var variance cv ci min max minimum maximum "
    "n count range stabw standardabweichung écart type ecarttype desviación estándar de dp s d e m"
)
# fmt: on
