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
    ON = auto()  # "on the Visa" may be paid with it, or to it
    AND = auto()

    # The shape of a sentence.
    BREAK = auto()
    BUT = auto()
    BECAUSE = auto()
    WAS = auto()
    IS = auto()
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
    GAIN = auto()  # such a verb, when not even a thing after the amount makes it a purchase: "made 80 on Uber"
    REFUND = auto()
    GIVE_BACK = auto()  # a refund from a shop, and a loan's end from a person
    BACK = auto()  # "got 20 back", "paid Ana back"
    TOP_UP = auto()  # the card after it is a bus pass or a phone's, and no account
    NOTICE = auto()  # only a bank writes so
    SMALL_PRINT = auto()  # from here on, a bank's notice is no longer about the entry

    # Money that moved, and was neither spent nor earned.
    MOVE = auto()  # a payment when it is for a thing, and otherwise a transfer
    WITHDRAW = auto()
    ATM = auto()
    PAY = auto()  # a verb of spending that also suits a debt
    REPAY = auto()  # one that suits nothing else
    LENT = auto()
    BORROWED = auto()
    SETTLES = auto()  # what comes in was owed: "su parte", "lo que me debía"

    # What did not happen, or is no entry.
    PLAN = auto()
    SUPPOSE = auto()  # not even a plan: "if", "ojalá"
    UNSPENT = auto()  # "free", "al final no"
    HEDGE = auto()  # the amount is compared or disputed: "more than", "dos veces"
    SCORE = auto()  # a bare number near it is no money: "midterm", "gol"
    PRICE = auto()
    ERRAND = auto()  # a request that is for some other assistant: "remind me", "alarma"
    UNSUPPORTED = auto()

    # What a book keeps besides entries.
    HAVE = auto()
    BALANCE = auto()
    BUDGET = auto()
    KEEP = auto()  # a budget, with "under"
    VARIABLE = auto()  # the spending that the variable cap counts
    ROLLOVER = auto()
    GOAL = auto()
    SAVING_UP = auto()  # "quiero juntar"
    SAVED = auto()
    ADD = auto()  # adds to a goal, if it names one
    DEBT = auto()
    OWE = auto()
    OWED = auto()  # to the user
    MINIMUM = auto()
    INTEREST = auto()
    CLOSES = auto()
    DUE = auto()
    PAYDAY = auto()
    WEEK_START = auto()
    PERIODIC = auto()
    AUTOMATIC = auto()
    REMAINING = auto()
    RATE = auto()
    NAMEABLE = auto()  # an account that the word beside it may name: "tarjeta Ripley", "my Target card"
    BANK_TOO = auto()  # a card's brand that also keeps savings
    TAG = auto()
    TRIP = auto()  # tags an entry with the place beside it

    # Around numbers.
    MONEY = auto()  # money in no particular currency
    PESOS = auto()
    CENTS = auto()
    NEEDS_SCALE = auto()  # a number only before a scale or a currency: "una luca", "a buck"
    STANDS_ALONE = auto()  # a scale that needs no number: "mil"
    AND_A_HALF = auto()
    QUARTER = auto()
    UNIT = auto()  # the number before it is no amount
    LABEL = auto()  # the number after it is no amount
    NUMBERED = auto()  # the number after it is no amount, if there is another
    EACH = auto()
    TIMES = auto()
    INSTALMENTS = auto()
    HALF = auto()
    SHARE = auto()
    SPLIT = auto()
    HEADS = auto()  # the number beside it counts people: "éramos 4", "3 of us"
    AMONG = auto()  # a split only beside a number: "entre 4", "3 ways"

    # Around dates.
    AGO = auto()
    OFFSET = auto()  # "before", "después"
    LAST = auto()
    BEFORE_LAST = auto()
    ON_DAY = auto()
    ON_DAYS = auto()  # the same, only in talk of schedules or periods: "los 5", but not "los 5 que me debía"
    ORDINAL = auto()
    VAGUE = auto()
    UNTIL = auto()  # the day after it is still to come: "entradas para el sábado"
    SINCE = auto()

    # Talking to Tally.
    YES = auto()
    CANCEL = auto()
    RETRACT = auto()  # takes back the entry just made: "never mind"
    UNDO = auto()
    DELETE = auto()
    CHANGE = auto()
    ACTUALLY = auto()
    AMENDS = auto()  # marks a correction when it opens the message: "no", "eran"
    SORRY = auto()
    ANOTHER = auto()
    SAME = auto()
    CATEGORY_NAME = auto()
    AS_EXPENSE = auto()
    HELP = auto()
    HELLO = auto()
    HOW_ARE_YOU = auto()
    THANKS = auto()
    BYE = auto()

    # Asking.
    QUESTION = auto()  # asks wherever it stands
    ASKS_FIRST = auto()  # asks only at the start of a message: "is", "dónde"
    WHAT = auto()  # the same, and only with no amount: "qué compré", but not "qué caro, uber 9000"
    WHAT_ABOUT = auto()
    TOTALS = auto()  # what a question on the user's money is about
    REPORT = auto()  # such a question in itself: "cómo voy"
    OVERSPENT = auto()
    SUMMARY = auto()
    SHOW = auto()
    CHART = auto()
    EXPORT = auto()
    EARNINGS = auto()
    LIST = auto()
    LARGEST = auto()
    COMPARE = auto()
    AFFORD = auto()
    CONVERT = auto()
    SMALLEST_FIRST = auto()

    # Arranging the book.
    CREATE = auto()
    STOP = auto()  # ends something that repeats
    RENAME = auto()
    NICKNAME = auto()
    MERGE = auto()
    DEFAULT = auto()
    CATEGORY = auto()
    UNDER = auto()
    RULE = auto()
    ALWAYS = auto()
    EVERY_ENTRY = auto()
    DIVIDE = auto()
    BOOK_CURRENCY = auto()


DETERMINERS = (Cue.ARTICLE, Cue.THE)
PREPOSITIONS = (Cue.PREPOSITION, Cue.OF, Cue.TO, Cue.AT, Cue.FROM, Cue.WITH)
LINKS = (*DETERMINERS, *PREPOSITIONS, Cue.AND)
MONEY_VERBS = (Cue.SPEND, Cue.INCOME, Cue.SALE, Cue.REFUND, Cue.GIVE_BACK)
VERBS = (*MONEY_VERBS, Cue.MOVE, Cue.WITHDRAW, Cue.REPAY, Cue.LENT, Cue.BORROWED)
PLANS = (Cue.PLAN, Cue.SUPPOSE)
# Beside one of these, an amount is seldom plain spending or income.
BOOKKEEPING = (
    *(Cue.BUDGET, Cue.GOAL, Cue.SAVING_UP, Cue.SAVED, Cue.DEBT, Cue.OWE, Cue.OWED, Cue.LENT, Cue.BORROWED),
    *(Cue.PAYDAY, Cue.RULE, Cue.BOOK_CURRENCY, Cue.UNSUPPORTED),
)
