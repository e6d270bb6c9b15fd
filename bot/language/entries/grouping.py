"""Decide how many entries a message holds, and which clauses belong to each."""

from dataclasses import dataclass, field, replace

from bot.language.entries.drafts import Draft
from bot.language.entries.extras import conversion
from bot.language.entries.idioms import is_more_of_the_same
from bot.language.message import Message
from bot.language.pieces import Amount, Day, Form, Row
from bot.language.words.cues import MONEY_VERBS, Cue


@dataclass
class _Group:
    clauses: list[Row] = field(default_factory=list)
    has_amount: bool = False
    has_subject: bool = False  # something says what the amount was for

    def add(self, *clauses: Row) -> None:
        self.clauses += clauses
        self.has_amount = self.has_amount or any(clause.all(Amount) for clause in clauses)
        self.has_subject = self.has_subject or any(map(_gives_subject, clauses))


def find_drafts(message: Message) -> list[Draft]:
    """One draft for each amount that has a subject of its own, or a single one when there is no amount."""
    drafts: list[Draft] = []
    for group in _with_subjects(_by_amount(message.clauses)):
        draft = _draft(message, group.clauses)
        if drafts:
            last = drafts[-1]
            follows_sale = last.clause.has(Cue.SALE) and draft.clause[0].has(Cue.AND)
            draft = replace(draft, earlier_day=last.stated_day, earlier_topic=last.topic, follows_sale=follows_sale)
        drafts.append(draft)
    return _with_closing_day(drafts)


def _with_closing_day(drafts: list[Draft]) -> list[Draft]:
    """One verb for a whole list takes the day at its end: "pagué 45 de agua y 38 de luz ayer"."""
    if len(drafts) < 2 or not isinstance(day := drafts[-1].clause[-1], Day) or not drafts[0].has_verb:
        return drafts
    if drafts[-2].stated_day or any(draft.has_verb for draft in drafts[1:]):
        return drafts
    return [replace(draft, earlier_day=day) for draft in drafts]


def only_draft(message: Message) -> Draft | None:
    drafts = find_drafts(message)
    return drafts[0] if len(drafts) == 1 else None


def _gives_subject(clause: Row) -> bool:
    if clause.has(Cue.SHARE, Cue.RATE, Cue.BUT) and not clause.names_a_thing:  # it goes on about the same bill
        return False
    says_enough = clause.has(Cue.INCOME, Cue.REFUND, Cue.WITHDRAW) or is_more_of_the_same(clause)
    return bool(clause.nouns) or clause.names_a_thing or says_enough


def _by_amount(clauses: list[Row]) -> list[_Group]:
    """A group closes once it has an amount and a subject, or when the next amount comes. The last takes the rest."""
    groups = [_Group()]
    for clause in clauses:
        if groups[-1].has_amount and (groups[-1].has_subject or clause.all(Amount)):
            groups.append(_Group())
        groups[-1].add(clause)
    if len(groups) > 1 and not groups[-1].has_amount:
        rest = groups.pop()
        groups[-1].add(*rest.clauses)
    return [group for group in groups if group.clauses]


def _with_subjects(groups: list[_Group]) -> list[_Group]:
    """An amount with no subject is no second entry, so it joins its neighbour."""
    merged = groups[:1]
    for group in groups[1:]:
        if merged[-1].has_subject and group.has_subject:
            merged.append(group)
        else:
            merged[-1].add(*group.clauses)
    return merged


def _draft(message: Message, clauses: list[Row]) -> Draft:
    rivals = [(Draft(message, clause, amount=amount), amount) for clause in clauses for amount in clause.all(Amount)]
    if not rivals:
        main = next((clause for clause in clauses if clause.has(*MONEY_VERBS)), clauses[0])
        return Draft(message, main, [clause for clause in clauses if clause is not main])

    if converted := conversion(message, clauses):
        amount, terms = converted
        main = next(draft.clause for draft, figure in rivals if figure is amount)
        return Draft(message, main, [clause for clause in clauses if clause is not main], amount, conversion=terms)

    if len(rivals) == 2 and _is_put_right(message.row, rivals[1][1]):
        return _draft(message, list(filter(None, (_without_slip(clause, rivals[0][1]) for clause in clauses))))

    # Among equals the last wins, since people correct themselves as they type.
    best, amount = max(reversed(rivals), key=lambda rival: _strength(*rival))
    others = [(other, figure) for other, figure in rivals if figure.value != amount.value]
    is_contested = not best.is_share and not all(_is_model_number(*other, amount) for other in others)
    asides = [clause for clause in clauses if clause is not best.clause]
    return Draft(message, best.clause, asides, amount, is_contested=is_contested)


def _is_put_right(row: Row, amount: Amount) -> bool:
    """As in "tacos 200, digo 250". In "tacos 200, no 250" it is the 250 that is wrong."""
    index = row.position(amount)
    lead = row.before(index, Cue.BREAK)
    return lead.has(Cue.ACTUALLY, Cue.SORRY) or (lead.has(Cue.NOT) and lead is not row.at(index - 1))


def _without_slip(clause: Row, slip: Amount) -> Row:
    return Row(piece for piece in clause if piece is not slip and not piece.has(Cue.NOT))


def _strength(draft: Draft, amount: Amount) -> tuple[bool, bool, Form]:
    is_instalments = draft.beside_amount(-2).has(Cue.INSTALMENTS)
    return draft.is_share, not is_instalments, amount.form


def _is_model_number(draft: Draft, figure: Amount, price: Amount) -> bool:
    """As the 5 in "play 5, 550 lucas": bare, right after a noun, and before something more like money."""
    return figure.form <= Form.PLAIN < price.form and figure.start < price.start and draft.beside_amount(-1).is_noun
