// Slow, general reference search: many SLSQP starts on the epigraph form, keeping the best feasible point.
// Build: g++ -O2 -shared -fPIC oracle.cpp -lnlopt -o liboracle.so   (Debian: libnlopt-dev)
#include <nlopt.h>
#include <algorithm>
#include <cmath>
#include <random>
#include <vector>

namespace {
// A term is a property of (a visible four-vector + the unknown momenta in `mask`).
enum Kind { Mass2, Energy, Pz };
struct Term { int kind, mask; };
// term[a] - term[b] - constant, which is == 0 or <= 0; b < 0 stands for no term.
struct Rule { int a, b, inequality; };

struct Problem {
    int invisibles, terms, objectives, rules;  // the first `objectives` terms are those under max()
    const Term* term;
    const Rule* rule;
    std::vector<double> visible, mass, constant;
    double met[2], rounding;                   // rounding blunts the tip of a massless cone
    int size() const { return 3 * invisibles - 1; }

    void momenta(const double* x, double q[][4]) const {
        const int last = invisibles - 1;
        q[last][1] = met[0], q[last][2] = met[1], q[last][3] = x[3 * last];
        for (int i = 0; i < last; i++) {
            std::copy_n(x + 3 * i, 3, q[i] + 1);
            q[last][1] -= q[i][1], q[last][2] -= q[i][2];
        }
        for (int i = 0; i <= last; i++)
            q[i][0] = std::sqrt(q[i][1] * q[i][1] + q[i][2] * q[i][2] + q[i][3] * q[i][3] +
                                std::max(mass[i] * mass[i], rounding * rounding));
    }

    double add(int t, const double q[][4], double sign, double* grad) const {
        double p[4];
        std::copy_n(&visible[4 * t], 4, p);
        for (int i = 0; i < invisibles; i++)
            if (term[t].mask >> i & 1) for (int k = 0; k < 4; k++) p[k] += q[i][k];
        double d[4] = {2 * p[0], -2 * p[1], -2 * p[2], -2 * p[3]};
        // Summed pair by pair: squaring the total would cancel badly when a momentum is huge.
        auto dot = [](const double* a, const double* b) { return a[0] * b[0] - a[1] * b[1] - a[2] * b[2] - a[3] * b[3]; };
        double value = dot(&visible[4 * t], &visible[4 * t]);
        for (int i = 0; i < invisibles; i++) {
            if (!(term[t].mask >> i & 1)) continue;
            value += std::max(mass[i] * mass[i], rounding * rounding) + 2 * dot(&visible[4 * t], q[i]);
            for (int j = 0; j < i; j++) if (term[t].mask >> j & 1) value += 2 * dot(q[i], q[j]);
        }
        if (term[t].kind != Mass2) {
            const int k = term[t].kind == Energy ? 0 : 3;
            std::fill_n(d, 4, 0.0), d[k] = 1, value = p[k];
        }
        for (int i = 0; grad && i < invisibles; i++) {
            if (!(term[t].mask >> i & 1)) continue;
            for (int k = 0; k < 3; k++) {
                const double g = sign * (d[k + 1] + d[0] * q[i][k + 1] / std::max(q[i][0], 1e-300));
                if (i < invisibles - 1) grad[3 * i + k] += g;
                else if (k == 2) grad[3 * i] += g;
                else for (int j = 0; j < i; j++) grad[3 * j + k] -= g;
            }
        }
        return sign * value;
    }

    double residual(int r, const double q[][4], double* grad) const {
        return add(rule[r].a, q, 1, grad) + (rule[r].b < 0 ? 0 : add(rule[r].b, q, -1, grad)) - constant[r];
    }
};

// Moves x onto the constraints by shortest Newton steps, so that a stalled descent still yields a witness.
void restore(const Problem& p, double* x) {
    const int n = p.size() - 1;
    for (int step = 0; step < 12; step++) {
        double q[8][4], J[8][24] = {}, c[8], move[24] = {}, worst = 0;
        p.momenta(x, q);
        int m = 0;
        for (int r = 0; r < p.rules; r++) {
            std::fill_n(J[m], n, 0.0);
            c[m] = p.residual(r, q, J[m]);
            if (!p.rule[r].inequality || c[m] > 0) worst = std::max(worst, std::abs(c[m++]));
        }
        if (!(worst > 1e-13)) return;
        for (int a = 0; a < m; a++) {  // Gram-Schmidt on the rows
            double norm = 1e-300;
            for (int k = 0; k < n; k++) norm += J[a][k] * J[a][k];
            for (int k = 0; k < n; k++) move[k] -= c[a] * J[a][k] / norm;
            for (int b = a + 1; b < m; b++) {
                double overlap = 0;
                for (int k = 0; k < n; k++) overlap += J[a][k] * J[b][k] / norm;
                for (int k = 0; k < n; k++) J[b][k] -= overlap * J[a][k];
                c[b] -= overlap * c[a];
            }
        }
        for (int k = 0; k < n; k++) x[k] += move[k];
    }
}

struct Row { const Problem* p; int index; };

double height(unsigned n, const double* x, double* grad, void*) {
    if (grad) std::fill_n(grad, n, 0.0), grad[n - 1] = 1;
    return x[n - 1];
}

double row(unsigned n, const double* x, double* grad, void* data) {
    const auto [p, index] = *static_cast<Row*>(data);
    double q[8][4];
    p->momenta(x, q);
    if (grad) std::fill_n(grad, n, 0.0);
    if (index >= p->objectives) return p->residual(index - p->objectives, q, grad);
    if (grad) grad[n - 1] = -1;
    return p->add(index, q, 1, grad) - x[n - 1];
}
}  // namespace

// All inputs are scaled to order one by the caller. `best` holds a starting witness on entry, or NaN.
extern "C" void search(int events, int invisibles, int terms, int objectives, int rules, const Term* term,
                       const Rule* rule, const double* visible, const double* mass, const double* constant,
                       const double* met, int starts, int seed, double* best, double* value, int* hits) {
    Problem p{invisibles, terms, objectives, rules, term, rule};
    const int n = p.size();
    std::vector<Row> rows;
    for (int i = 0; i < objectives + rules; i++) rows.push_back({&p, i});
    nlopt_opt opt = nlopt_create(NLOPT_LD_SLSQP, n);
    nlopt_set_min_objective(opt, height, nullptr);
    for (auto& r : rows)
        (r.index < objectives || rule[r.index - objectives].inequality ? nlopt_add_inequality_constraint
                                                                       : nlopt_add_equality_constraint)(opt, row, &r, 1e-11);
    nlopt_set_xtol_abs1(opt, 1e-11), nlopt_set_ftol_abs(opt, 1e-14), nlopt_set_maxeval(opt, 250);
    std::mt19937_64 rng(seed);
    std::normal_distribution<> normal;

    for (int e = 0; e < events; e++) {
        p.visible.assign(visible + 4 * terms * e, visible + 4 * terms * (e + 1));
        p.mass.assign(mass + invisibles * e, mass + invisibles * (e + 1));
        p.constant.assign(constant + rules * e, constant + rules * (e + 1));
        p.met[0] = met[2 * e], p.met[1] = met[2 * e + 1];
        double* kept = best + (n - 1) * e;
        value[e] = INFINITY, hits[e] = 0;
        double q[8][4];
        auto top = [&](const double* x) {
            p.momenta(x, q);
            double t = -INFINITY;
            for (int k = 0; k < objectives; k++) t = std::max(t, p.add(k, q, 1, nullptr));
            return t;
        };
        auto keep = [&](const double* x) {
            p.rounding = 0;
            const double t = top(x);
            // Further out, rounding decides.
            if (!std::all_of(x, x + n - 1, [&](double v) { return std::abs(v) < (invisibles == 2 ? 3e4 : 300); })) return;
            for (int r = 0; r < rules; r++) {
                const double c = p.residual(r, q, nullptr);
                if (!((rule[r].inequality ? c : std::abs(c)) < 1e-10)) return;
            }
            if (t < value[e] - 1e-7) hits[e] = 0;
            if (t < value[e] + 1e-7) hits[e]++;
            if (t < value[e]) value[e] = t, std::copy_n(x, n - 1, kept);
        };
        auto descend = [&](std::vector<double>& x, double rounding) {
            p.rounding = rounding;
            x[n - 1] = top(x.data());
            double ignored;
            if (!std::isfinite(x[n - 1])) return;
            nlopt_optimize(opt, x.data(), &ignored);
            auto exact = x;
            p.rounding = 0;
            restore(p, exact.data());
            keep(exact.data());
        };
        std::vector<double> x(n);
        auto polish = [&] {
            if (std::isnan(kept[0])) return;
            for (double rounding : {1e-3, 1e-5, 1e-7, 1e-9, 0.0}) {
                if (rounding == 1e-3 || rounding == 0) std::copy_n(kept, n - 1, x.data());
                descend(x, rounding);
            }
        };
        if (!std::isnan(kept[0])) keep(std::vector<double>(kept, kept + n - 1).data()), polish();
        for (int s = 0; s < starts; s++) {
            const double spread = std::pow(10.0, -1.3 + 2.0 * (s + 0.5) / starts) * (s % 8 == 7 ? 30 : 1);
            for (int k = 0; k < n - 1; k++) x[k] = spread * normal(rng) * (k % 3 == 2 || k == n - 2 ? 2 : 1);
            if (s % 2) for (int i = 0; i < invisibles - 1; i++) x[3 * i] += p.met[0], x[3 * i + 1] += p.met[1];
            descend(x, 3e-3);
            if (top(x.data()) < value[e] + 0.05) descend(x, 3e-5), descend(x, 1e-7);
        }
        if (std::isfinite(value[e])) polish();
        else std::fill_n(kept, n - 1, NAN);
    }
    nlopt_destroy(opt);
}
