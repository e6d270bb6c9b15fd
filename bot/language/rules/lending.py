"""Money between the user and other people: loans, repayments, and bills that the user paid for everyone."""

from dataclasses import replace

from bot.language.candidates import Candidate, call
from bot.language.entries.drafts import EXPENSE, Draft
from bot.language.entries.extras import account_arguments, party_size, tag_names
from bot.language.entries.grouping import only_draft
from bot.language.finding.money import decimal_string
from bot.language.message import Message
from bot.language.pieces import Amount, Piece, Row
from bot.language.rules.facts import fact, minor, movement
from bot.language.subjects.names import is_someone, named_debtor, other_payer, person_near
from bot.language.words.cues import DETERMINERS, MONEY_VERBS, Cue

_MOST_DEBTORS = 12


def lend(message: Message) -> Candidate | None:
    row = message.row
    verb_at = row.find(Cue.LENT, Cue.BORROWED)
    if verb_at is None or _repays(row):
        return None
    if not (draft := only_draft(message)) or (row[verb_at].has(Cue.LENT) and _has_other_subject(row, verb_at)):
        return None
    direction = "lent" if row[verb_at].has(Cue.LENT) else "borrowed"
    bank = next((account.name for account in message.accounts if direction == "borrowed"), None)
    person = person_near(message, row, verb_at)
    source = account_arguments(row) if person else {}
    return movement(draft, call("record_loan", person=person or bank, direction=direction, **source))


def get_back(message: Message) -> Candidate | None:
    """Someone paid the user. That is no income if it was owed."""
    row = message.row
    verb_at = row.find(Cue.GIVE_BACK, Cue.INCOME, Cue.TAKE, Cue.REFUND)
    if verb_at is None:
        return _paid_by_a_debtor(message)
    if row.has(Cue.SALE, Cue.OWED) or not (draft := only_draft(message)):
        return None
    people = [piece for piece in row if is_someone(piece)]
    is_sent_back = row.has(Cue.BACK) and row.has(Cue.INCOME)
    is_owed = row.has(Cue.SETTLES) or is_sent_back or (row.has(Cue.LENT) and _repays(row))
    if not (people or is_owed) or (draft.type == EXPENSE and not row[verb_at].has(Cue.TAKE, Cue.INCOME)):
        return None
    debtor = named_debtor(message, people)
    subject = row.before(verb_at, Cue.CHATTER)
    is_from_a_shop = subject.meaning.category is not None or row.has(Cue.REFUND)
    is_given_back = row.has(Cue.GIVE_BACK) and not is_from_a_shop and (is_someone(subject) or not row.names_a_thing)
    is_a_gift = message.categoriser.is_income(message.categoriser.exact(row.nouns)) or "regal" in row[verb_at].text
    if not (is_owed or is_given_back or (debtor and not is_a_gift)):
        return None
    person = debtor or (person_near(message, row, verb_at) if people else None)
    return movement(draft, call("record_loan", person=person, direction="got_back", **account_arguments(row)))


def split_bill(message: Message) -> Candidate | None:
    row, owed_at = message.row, message.row.find(Cue.OWED)
    if owed_at is None or row.has(Cue.LENT, Cue.GIVE_BACK) or len(message.amounts) > 3 or not _tells_of_a_bill(message):
        return None
    bill = max(message.amounts, key=lambda amount: amount.value, default=None)
    clause = next((clause for clause in message.clauses if bill in clause), message.clauses[0])
    asides = [other for other in message.clauses if other is not clause]
    draft = Draft(message, clause, asides, bill, is_whole_bill=True)
    debtors = _debtors(message, owed_at)
    heads = party_size(row, Cue.AMONG, Cue.HEADS) or _heads_besides_user(row, owed_at)
    heads = heads or party_size(row, Cue.THE, Cue.PREPOSITION)  # "la cena de los 4"
    if heads is None and (debtors or row.has(Cue.HALF, Cue.SPLIT)):
        heads = max(len(debtors), 1) + 1
    share = _share(message, bill, heads)
    subject = Row(piece for piece in draft.topic if piece.is_noun and not is_someone(piece))
    split = call(
        "split_bill",
        description=message.describe(subject),
        category=message.categoriser.guess(row, income=False) or "other",
        people=heads or 2,
        owed_by=debtors or None,
        share=share,
        tags=tag_names(row) or None,
        **account_arguments(row),
    )
    return movement(draft, split, is_guess=heads is None and share is None)


def state_what_is_owed(message: Message) -> Candidate | None:
    """As in "Luis me debe 20 lucas", which tells of no money that moved today."""
    row, owed_at = message.row, message.row.find(Cue.OWED)
    if owed_at is None or len(message.amounts) != 1 or message.is_question or _tells_of_a_bill(message):
        return None
    if row.has(Cue.NOT, Cue.SUPPOSE, Cue.LENT, Cue.GIVE_BACK) or not (person := person_near(message, row, owed_at)):
        return None
    balance = minor(message, message.amounts[0])
    stored = call("set_account_balance", balance_minor=balance, account=person, account_kind="person")
    return fact(message, stored, using=message.amounts)


def _paid_by_a_debtor(message: Message) -> Candidate | None:
    """As in "Jake paid back 25", which does not say to whom."""
    row = message.row
    if (payer := other_payer(row)) is None or not (draft := only_draft(message)):
        return None
    debtor = named_debtor(message, [payer])
    if not (row.has(Cue.REPAY, Cue.BACK, Cue.SETTLES) or (debtor and not row.names_a_thing)):
        return None
    as_income = replace(draft, is_paid_to_user=True)
    return movement(as_income, call("record_loan", person=debtor or message.written(payer), direction="got_back"))


def _repays(row: Row) -> bool:
    """As in "le pagué lo que me prestó" and "me pagó lo que le presté"."""
    paying = (Cue.PAY, Cue.REPAY, Cue.INCOME, Cue.GIVE_BACK, Cue.REFUND)
    return row.at(row.find(*paying, Cue.LENT, Cue.BORROWED) or 0).has(*paying)


def _has_other_subject(row: Row, verb_at: int) -> bool:
    """As in "my sister lent Tom 50", but not "a la Cata le presté 50"."""
    subject = row.at(verb_at - 1)
    return subject.has(Cue.PERSON) and row[verb_at].has(Cue.ANY_SUBJECT)


def _tells_of_a_bill(message: Message) -> bool:
    row = message.row
    owed_at = row.find(Cue.OWED) or 0
    has_bill = any(isinstance(piece, Amount) for piece in row[:owed_at])
    return row.has(*MONEY_VERBS, Cue.HALF, Cue.SPLIT) or has_bill


def _debtors(message: Message, owed_at: int) -> list[str]:
    """Those named as owing ("Ana y Luis me deben"), or else as company ("with Tess, she owes me")."""
    row = message.row
    names = _list_of_people(row, row.skip(owed_at - 1, Cue.CHATTER, Cue.EACH, step=-1), step=-1)[::-1]
    for index in (index for index, piece in enumerate(row) if piece.has(Cue.WITH, Cue.PREPOSITION)):
        names = names or _list_of_people(row, index + 1, step=1)
    return [message.written(name) for name in names if not name.text.endswith("s") or not name.has(Cue.PERSON)]


def _list_of_people(row: Row, index: int, step: int) -> list[Piece]:
    people: list[Piece] = []
    while len(people) < _MOST_DEBTORS and is_someone(row.at(index := row.skip(index, *DETERMINERS, step=step))):
        people.append(row[index])
        index = row.skip(index + step, *DETERMINERS, step=step)
        if not (row.at(index).has(Cue.AND) or row.at(index).text == ","):
            break
        index += step
    return people


def _heads_besides_user(row: Row, owed_at: int) -> int | None:
    """As in "con 3 amigos" and "the other two owe me"."""
    others = party_size(row, Cue.PERSON, Cue.ANOTHER) or party_size(Row(row[owed_at - 1 : owed_at + 1]), Cue.OWED)
    return others + 1 if others else None


def _share(message: Message, bill: Amount | None, heads: int | None) -> str | None:
    """The user's own part, when a second amount gives that or what the others owe."""
    row = message.row
    others = [amount for amount in message.amounts if amount is not bill]
    if bill is None or not others:
        return None
    parts = [(row.position(amount), amount.each or amount.value) for amount in others]
    for index, part in parts:
        if any(piece.has(Cue.SHARE) for piece in row[max(index - 3, 0) : index]):
            return decimal_string(part)
    is_each = row.has(Cue.EACH) and heads is not None
    owed = sum(part for _, part in parts) * (heads - 1 if is_each and heads else 1)
    return decimal_string(bill.value - owed) if owed <= bill.value else None
