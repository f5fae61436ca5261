import os
import pickle
import signal
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
import redis

from epipolicy.service.cache import store as store_module
from epipolicy.service.cache.disk_backend import BLOCK_BYTES, SHARD_BYTES, DiskCache
from epipolicy.service.cache.store import Store, shared_backend
from epipolicy.service.environment import read_settings
from epipolicy.service.http.guards import MOST_POSTS
from tests.servers import wait_until


def files_in(folder):
    return [path for path in folder.rglob("*") if path.is_file()]


def store_for(settings):
    return Store(shared_backend(settings))


def disk_store(folder):
    return store_for(read_settings({"EPIPOLICY_CACHE_DIR": str(folder)}))


@pytest.fixture(params=["disk", "redis"])
def two_workers(request, tmp_path):
    if request.param == "disk":
        return disk_store(tmp_path), disk_store(tmp_path)
    settings = read_settings({"REDIS_URL": request.getfixturevalue("redis_server").url})
    return store_for(settings), store_for(settings)


def test_workers_share_entries_until_they_expire(two_workers):
    one, other = two_workers
    one.put("lasting", b"\x00value", 60)
    one.put("brief", b"value", 1)
    wait_until(lambda: other.get("brief") is None, "the entry to expire", 10)
    assert other.get("lasting") == b"\x00value"
    assert other.get("absent") is None


def test_a_claim_lasts_as_long_as_the_work_and_no_longer(two_workers, monkeypatch):
    monkeypatch.setattr(store_module, "CLAIM_SECONDS", 1)
    one, other = two_workers
    with one.claim("key") as first:
        time.sleep(1.3)  # The work: longer than a claim lasts unless it is renewed.
        with other.claim("key") as second:
            assert (first, second, other.is_claimed("key")) == (True, False, True)
    assert not other.is_claimed("key")
    with other.claim("key") as third:
        assert third


def test_a_claim_in_redis_expires_even_if_no_second_command_gets_through(redis_server):
    with redis.from_url(redis_server.url) as client:
        client.execute_command("ACL", "SETUSER", "default", "-expire")
        with store_for(read_settings({"REDIS_URL": redis_server.url})).claim("key"):
            assert 0 < client.ttl("epipolicy:claim:key") <= store_module.CLAIM_SECONDS


def test_no_damaged_byte_or_lost_tail_is_ever_read_as_a_value(tmp_path):
    store = disk_store(tmp_path)
    store.put("key", b"0.0123", 60)
    (path,) = files_in(tmp_path)
    sound = path.read_bytes()
    for n in range(len(sound)):
        for damaged in (sound[:n], sound[:n] + bytes([sound[n] ^ 1]) + sound[n + 1 :]):
            path.write_bytes(damaged)
            assert store.get("key") is None
    path.write_bytes(sound)
    assert store.get("key") == b"0.0123"


def test_redis_entries_are_never_unpickled_nor_taken_for_another_key(redis_server, tmp_path):
    class MakesFolder:
        def __reduce__(self):
            return os.mkdir, (str(tmp_path / "unpickled"),)

    store = store_for(read_settings({"REDIS_URL": redis_server.url}))
    store.put("sound", b"value", 60)
    with redis.from_url(redis_server.url) as client:
        client.set("epipolicy:pickled", b"!" + pickle.dumps(MakesFolder()))
        assert client.copy("epipolicy:sound", "epipolicy:moved")
    assert (store.get("pickled"), store.get("moved")) == (None, None)
    assert not (tmp_path / "unpickled").exists()


@pytest.mark.parametrize("options", ["", "&max_connections=5&decode_responses=true"])
def test_redis_is_kept_through_a_burst_of_all_the_requests_a_worker_admits(redis_server, options):
    store = store_for(
        read_settings({"REDIS_URL": f"{redis_server.url}?socket_timeout=30{options}"})
    )
    store.put("key", b"\xff", 60)
    with redis.from_url(redis_server.url) as client, ThreadPoolExecutor(MOST_POSTS) as threads:
        redis_server.process.send_signal(signal.SIGSTOP)  # So that every request is under way.
        reads = [threads.submit(store.get, "key") for _ in range(MOST_POSTS)]
        wait_until(lambda: all(read.running() or read.done() for read in reads), "the burst")
        redis_server.process.send_signal(signal.SIGCONT)
        assert {read.result() for read in reads} == {b"\xff"}
        assert client.info("clients")["connected_clients"] > 100


def test_an_option_that_fails_only_once_redis_answers_costs_no_answer(redis_server, caplog):
    store = store_for(read_settings({"REDIS_URL": f"{redis_server.url}?encoding=unheard-of"}))
    store.put("key", b"value", 60)
    assert store.get("key") == b"value"
    assert "Cannot write the cache" in caplog.text


def test_a_full_redis_is_still_read(redis_server):
    settings = read_settings({"REDIS_URL": redis_server.url})
    store_for(settings).put("old", b"1", 60)
    with redis.from_url(redis_server.url) as client:
        client.config_set("maxmemory", 1)
    store = store_for(settings)
    store.put("new", b"2", 60)
    assert (store.get("old"), store.get("new"), store_for(settings).get("new")) == (
        b"1",
        b"2",
        None,
    )


def test_what_the_cache_refuses_is_kept_in_bounded_memory(tmp_path):
    (tmp_path / "file").touch()
    store = disk_store(tmp_path / "file")
    for n in range(40):
        store.put(str(n), bytes(2**20), 60)
    kept = [n for n in range(40) if store.get(str(n))]
    assert kept == list(range(25, 40))


def test_the_disk_cache_keeps_to_its_size_and_drops_the_oldest(tmp_path):
    size = 2 * SHARD_BYTES
    cache = DiskCache(tmp_path, size)
    for n in range(300):
        assert cache.set(str(n), bytes(100_000), 60)
    assert 0.9 * size < sum(path.stat().st_size for path in files_in(tmp_path)) <= size
    assert not any(cache.get(str(n)) for n in range(100))
    assert all(cache.get(str(n)) for n in range(280, 300))
    assert not cache.set("too large", bytes(size), 60)


def test_workers_that_seldom_look_at_the_disk_still_keep_to_its_size(tmp_path, monkeypatch):
    workers = [DiskCache(tmp_path, SHARD_BYTES, writers=2) for _ in range(2)]
    looks, scandir = [], os.scandir
    monkeypatch.setattr(os, "scandir", lambda path: looks.append(path) or scandir(path))
    for n in range(400):
        workers[n % 3 % 2].set(str(n), bytes(20_000), 60)
        (shard,) = tmp_path.iterdir()
        assert sum(file.stat().st_size for file in scandir(shard)) <= SHARD_BYTES
    assert len(looks) < 400 / 5


def test_tiny_entries_count_as_the_blocks_that_they_take(tmp_path):
    cache = DiskCache(tmp_path, 10 * BLOCK_BYTES)
    for n in range(30):
        cache.set(str(n), b"x", 60)
    assert len(files_in(tmp_path)) == 10


def test_a_write_to_a_full_cache_looks_at_one_shard(tmp_path, monkeypatch):
    cache = DiskCache(tmp_path, 8 * SHARD_BYTES)
    for n in range(200):
        cache.set(str(n), bytes(400_000), 60)
    listed, scandir = [], os.scandir
    monkeypatch.setattr(os, "scandir", lambda path: listed.extend(scandir(path)) or scandir(path))
    cache.set("one more", bytes(400_000), 60)
    assert 0 < len(listed) <= SHARD_BYTES // 400_000


def test_a_smaller_size_frees_space_and_spares_other_files(tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    large = DiskCache(tmp_path, 4 * SHARD_BYTES)
    for n in range(60):
        large.set(str(n), bytes(400_000), 60)
    DiskCache(tmp_path, SHARD_BYTES)
    assert sum(path.stat().st_size for path in files_in(tmp_path)) <= SHARD_BYTES
    assert (tmp_path / "notes.txt").read_text() == "mine"
