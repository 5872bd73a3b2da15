import redis

from state.storage.bell import CHANNEL, Bell


def test_a_bell_is_alone_until_a_second_worker_listens(redis_url):
    bell, client, alone = Bell(redis_url), redis.Redis.from_url(redis_url), []
    with client.pubsub() as own, client.pubsub() as other:
        for listener in (own, other):
            listener.subscribe(CHANNEL)
            assert listener.get_message(timeout=10)["type"] == "subscribe"
            bell.ring("abc")
            alone.append(bell.alone)
        assert other.get_message(timeout=10)["data"].endswith(b" abc")
    assert alone == [True, False]
