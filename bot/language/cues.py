"""The parts that a word can play. Each is a key of the vocabulary's `[cues]` tables."""

from enum import StrEnum, auto


class Cue(StrEnum):
    # Words that link others. A description keeps them in its middle, and loses them at its ends.
    ARTICLE = auto()
    THE = auto()
    PREPOSITION = auto()
    OF = auto()
    TO = auto()
    AT = auto()
    FROM = auto()
    WITH = auto()
    AND = auto()

    # The shape of a sentence.
    BREAK = auto()
    BECAUSE = auto()
    WAS = auto()
    NOT = auto()
    CHATTER = auto()
    OPENS_ONLY = auto()  # has its other cues only at the start of a clause: "fix that", but not "a quick fix"
    REFERENCE = auto()  # "that one", "el último"

    # Who.
    SELF = auto()
    PERSON = auto()
    PAYER = auto()  # someone whose payments are the user's income
    PURPOSE = auto()  # decides the category of whatever was bought for it: "dog", "regalo"

    # What happened.
    SPEND = auto()
    ANY_SUBJECT = auto()  # a form of a verb that may be about someone else: "paid", "compró"
    BUYING = auto()  # a verb of spending in a form that does not say it happened: "pay", "comprar"
    RECORD = auto()  # "anota", "put down"
    INCOME = auto()
    SALE = auto()
    TAKE = auto()  # income only when the amount comes right after: "got 50", but not "got gas 50"
    REFUND = auto()
    GIVE_BACK = auto()  # a refund from a shop, and a loan's end from a person
    BACK = auto()  # "got 20 back", "paid Ana back"
    MOVE = auto()  # a payment when it is for a thing, and otherwise a transfer

    # What did not happen, or is no entry.
    PLAN = auto()
    UNSPENT = auto()  # "free", "al final no"
    HEDGE = auto()  # the amount is compared or disputed: "more than", "dos veces"
    PRICE = auto()
    ERRAND = auto()  # a request that is for some other assistant: "remind me", "alarma"
    UNSUPPORTED = auto()
    HAVE = auto()  # a stated balance when the amount comes right after
    PERIODIC = auto()

    # Around numbers.
    MONEY = auto()  # money in no particular currency
    PESOS = auto()
    CENTS = auto()
    NEEDS_SCALE = auto()  # a number only before a scale or a currency: "una luca", "a buck"
    STANDS_ALONE = auto()  # a scale that needs no number: "mil"
    AND_A_HALF = auto()
    UNIT = auto()  # the number before it is no amount
    LABEL = auto()  # the number after it is no amount
    NUMBERED = auto()  # the number after it is no amount, if there is another
    EACH = auto()
    TIMES = auto()
    INSTALMENTS = auto()
    HALF = auto()
    SHARE = auto()
    SPLIT = auto()
    AMONG = auto()  # a split only beside a number: "entre 4", "3 ways"

    # Around dates.
    AGO = auto()
    OFFSET = auto()  # "before", "después"
    LAST = auto()
    ON_DAY = auto()
    ORDINAL = auto()
    VAGUE = auto()

    # Talking to Tally.
    YES = auto()
    CANCEL = auto()
    UNDO = auto()
    DELETE = auto()
    CHANGE = auto()
    ACTUALLY = auto()
    AMENDS = auto()  # marks a correction when it opens the message: "no", "eran"
    SORRY = auto()
    ANOTHER = auto()
    CATEGORY_NAME = auto()
    AS_EXPENSE = auto()
    QUESTION = auto()  # asks wherever it stands
    ASKS_FIRST = auto()  # asks only at the start of a message: "is", "que"
    TOTALS = auto()  # what a question on the user's money is about
    REPORT = auto()  # such a question in itself: "saldo"
    HELP = auto()
    HELLO = auto()
    THANKS = auto()
    BYE = auto()


DETERMINERS = (Cue.ARTICLE, Cue.THE)
PREPOSITIONS = (Cue.PREPOSITION, Cue.OF, Cue.TO, Cue.AT, Cue.FROM, Cue.WITH)
LINKS = (*DETERMINERS, *PREPOSITIONS, Cue.AND)
MONEY_VERBS = (Cue.SPEND, Cue.INCOME, Cue.SALE, Cue.REFUND, Cue.GIVE_BACK)
