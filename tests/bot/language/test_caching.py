import threading
from concurrent.futures import ThreadPoolExecutor

from bot.language.caching import cached_property


def test_a_value_is_worked_out_once_and_while_another_instance_works_out_its_own():
    both = threading.Barrier(2, timeout=10)

    class Message:
        @cached_property
        def arrival(self):
            return both.wait()

    messages = [Message(), Message()]
    with ThreadPoolExecutor(2) as threads:
        arrivals = list(threads.map(lambda message: message.arrival, messages))

    assert sorted(arrivals) == [0, 1]
    assert [message.arrival for message in messages] == arrivals
