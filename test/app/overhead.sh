#!/usr/bin/env bash
# Parareal's monitors, its account of the time, its trace, and its stages in -log_view.
. "$NC_ROOT/test/check.sh"

small=(-solver parareal -grid_cells 8192 -parareal_slices 8)

run "${small[@]}" -parareal_monitor -parareal_monitor_defect ::ascii_info_detail -parareal_converged_reason -parareal_view
says '^ +1 Parareal residual'
says '^ +0 Parareal defect .* at time 5\.'
says 'converged due to CONVERGED_RTOL'
says 'slices: 8, balanced by work'
holds "the prediction is the coarse solution" 'x > 0.01 && x < 0.03' "$(value defects.0)"
near defects.-1 0 1e-10
cp summary.json euler.json
run "${small[@]}" -parareal_monitor_defect -coarse_ts_type lwr -parareal_view
says 'coarse propagator: TS of type lwr'
holds "a second-order coarse step predicts better" 'x < y' "$(value defects.0)" "$(value defects.0 euler.json)"
agrees outer_radius euler.json 1e-9

run "${small[@]}" -profile_center 10 -profile_amplitude 0.1 -parareal_iterations 3 -parareal_monitor -parareal_view ::ascii_info_detail
says '3 Parareal residual .* the fine solution ends in slice 1$'
says 'iterations: 3, with no convergence test'
says '^ +7: .* to 79.375 on rank'

run -solver parareal -parareal_slices 8 -grid_zoom -profile_center 4 -grid_length 10 -profile_amplitude 0.22 -parareal_monitor_defect
holds "with zoom, the defects lie just before the horizon" 'x < y && x > y - 0.1' "$(value defect_tau)" "$(value horizon_tau)"

echo "after a restart, the defect monitor's serial run leaves the converged slices alone"
run -solver parareal -grid_cells 4096 -grid_buffer 1.25 -parareal_slices 64 -profile_center 20 -profile_amplitude 0.035 -parareal_rtol 1e-8 \
  -checkpoint saved -checkpoint_interval 0
mv summary.json whole.json
run -restart saved -parareal_monitor_defect
agrees max_compactness whole.json 0
agrees central_time whole.json 0

run -solver parareal -parareal_slices 8 -parareal_iterations 2 -parareal_overhead_view -parareal_trace trace.json \
  -parareal_latency 1e-6 -parareal_bandwidth 1e10 -log_view :log.txt
says 'R_fi/R_co [0-9]'
says 'Projection to 8 cores: .*\(given\)'
for stage in initialisation prediction fine coarse restriction interpolation correction send receive; do
  says "Event Stage [0-9]+: $stage" log.txt
  says "^ *[0-9]+: +$stage \(Parareal\): [0-9]" log.txt
done
"$PYTHON" -S - <<'END'
import json, math
summary = json.load(open("summary.json"))
overhead = summary["overhead"]
events = [e for e in json.load(open("trace.json"))["traceEvents"] if e["ph"] == "X"]
stages = {e["name"] for e in events}
assert len(stages) == 9 and len(overhead["ranks"]) == summary["ranks"]


def seconds(chosen):
    return 1e-6 * sum(e["dur"] for e in chosen)


def same(a, b):  # the trace rounds each time to a nanosecond
    return abs(a - b) <= 1e-9 * len(events)


idle = []
for row, share in zip(overhead["ranks"], overhead["relative"]):
    track = [e for e in events if e["tid"] == row["rank"] + 1]
    assert all(a["ts"] + a["dur"] <= b["ts"] + 1e-6 for a, b in zip(track, track[1:]))
    assert 0.9 * row["wall"] <= sum(row[stage] for stage in stages) <= row["wall"] <= summary["seconds"]
    assert 1e-6 * (track[-1]["ts"] + track[-1]["dur"]) <= row["wall"] + 1e-9
    for stage in stages:
        traced = seconds(e for e in track if e["name"] == stage)
        assert same(row[stage], traced) and same(share[stage] * row["wall"], traced), stage
    busy = [e for e in track if e["name"] in ("prediction", "fine", "coarse")]
    gaps = zip([0] + [e["ts"] + e["dur"] for e in busy], [e["ts"] for e in busy] + [1e6 * row["wall"]])
    idle.append(1e-6 * sum(end - begin for begin, end in gaps))
    assert same(row["overhead"], idle[-1])
assert same(overhead["mean"], sum(idle) / len(idle))
print("the stages are those of the trace, and the overhead is its gaps between the propagators")

# The model: a pipeline of even slices, each with the cost of its latest runs in the trace.
slices = [[e for e in events if e["args"]["slice"] == p] for p in range(8)]
fine = seconds([e for e in own if e["name"] == "fine"][-1] for own in slices)
coarse = seconds([e for e in own if e["name"] in ("prediction", "coarse")][-1] for own in slices)
assert same(overhead["fine_seconds"], fine) and same(overhead["coarse_seconds"], coarse)
assert same(overhead["fine_seconds"] / overhead["fine_coarse_ratio"], coarse)
ends = [(p + 1) * coarse / 8 for p in range(8)]
for iteration in range(max(e["args"]["iteration"] for e in events)):
    for p in range(8):
        ends[p] = max(ends[p] + fine / 8, ends[p - 1] if p else 0) + coarse / 8
assert same(overhead["fine_seconds"] / overhead["model_speedup"], ends[-1])
print("the model's speedup is that of a pipeline with the costs in the trace")

# The projection: the trace replayed at its costs, with a clock for each slice, which takes its messages in the order that they were sent.
clocks, inbox = [], []
for own in slices:
    clock, outbox = 0, []
    for e in own:
        if e["name"] == "receive":
            sent, size = inbox.pop(0)
            assert size == e["args"]["bytes"]
            clock = max(clock, sent + 1e-6) + size / 1e10
        elif e["name"] != "send":
            clock += 1e-6 * e["args"]["cost"]
        elif e["args"]["bytes"]:
            clock += 1e-6 * e["args"]["cost"]
            outbox.append((clock, e["args"]["bytes"]))
    assert not inbox
    clocks.append(clock)
    inbox = outbox
assert same(overhead["projection"]["seconds"], max(clocks))
assert overhead["bytes_sent"] == sum(e["args"]["bytes"] for e in events if e["name"] == "receive")
print("the projection is the critical path of the trace, and every byte sent is received")
runs = sorted((e["args"]["iteration"], e["args"]["slice"]) for e in events if e["name"] == "fine")
assert runs == [(k, p) for k in (1, 2) for p in range(k - 1, 8)]
print("an exact slice stops working")
for p in range(7):
    longest = max(e["args"]["bytes"] for e in events if e["name"] == "send" and e["args"]["slice"] == p)
    assert math.isclose(longest, 16 * 16384 * math.sqrt(1 - (p + 1) / 8), rel_tol=0.01)
print("messages carry the live cone alone")
END

# /*TEST
#   test:
#     nsize: {{1 2}}
# TEST*/
