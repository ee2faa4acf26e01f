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
run "${small[@]}" -parareal_slices 64 -profile_center 20 -profile_amplitude 0.035 -parareal_rtol 1e-8 -checkpoint saved -checkpoint_interval 0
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
done
"$PYTHON" -S - <<'END'
import json, math
summary = json.load(open("summary.json"))
overhead = summary["overhead"]
events = [e for e in json.load(open("trace.json"))["traceEvents"] if e["ph"] == "X"]
stages = {e["name"] for e in events}
assert len(stages) == 9 and len(overhead["ranks"]) == summary["ranks"]
for row, share in zip(overhead["ranks"], overhead["relative"]):
    assert 0.9 * row["wall"] <= sum(row[stage] for stage in stages) <= row["wall"] <= summary["seconds"]
    assert math.isclose(row["overhead"] + row["prediction"] + row["fine"] + row["coarse"], row["wall"])
    assert math.isclose(share["receive"], row["receive"] / row["wall"])
    track = [e for e in events if e["tid"] == row["rank"] + 1]
    assert all(a["ts"] + a["dur"] <= b["ts"] + 1e-6 for a, b in zip(track, track[1:]))
    assert math.isclose(sum(e["dur"] for e in track if e["name"] == "fine"), 1e6 * row["fine"], rel_tol=1e-4)
print("the stages add up to the wall time, in the summary and in the trace")
assert math.isclose(overhead["mean"], sum(row["overhead"] for row in overhead["ranks"]) / summary["ranks"])
assert math.isclose(overhead["model_speedup"], 1 / (1.25 / overhead["fine_coarse_ratio"] + 0.25))
print("the mean and the model follow their formulas")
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
