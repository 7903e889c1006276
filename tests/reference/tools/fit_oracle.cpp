// The fit of semileptonic.card by many SLSQP starts, with derivatives from dual numbers.
// Build: g++ -O2 -shared -fPIC fit_oracle.cpp -lnlopt -o libfit.so   (Debian: libnlopt-dev)
#include <nlopt.h>
#include <array>
#include <cmath>
#include <random>

namespace {
// Pulls of pt, eta and phi for four jets, of the lepton's pt and of the recoil; then the neutrino's pz in 100 GeV.
constexpr int N = 16, Pulls = 15, Rules = 3;
constexpr double MW = 80.4, Angle = 0.04, LeptonShare = 0.02, Recoil = 15;

struct Dual {
    double v;
    std::array<double, N> d{};
    Dual(double value = 0) : v(value) {}
    Dual chain(double value, double slope) const {
        Dual r(value);
        for (int i = 0; i < N; i++) r.d[i] = slope * d[i];
        return r;
    }
};
Dual operator+(Dual a, const Dual& b) {
    for (int i = 0; i < N; i++) a.d[i] += b.d[i];
    return a.v += b.v, a;
}
Dual operator-(const Dual& a, const Dual& b) { return a + b.chain(-b.v, -1); }
Dual operator*(const Dual& a, const Dual& b) { return a.chain(a.v * b.v, b.v) + b.chain(0, a.v); }
Dual root(const Dual& a) { return a.chain(std::sqrt(a.v), 0.5 / std::sqrt(a.v)); }

struct Four {
    Dual e, x, y, z;
    Four operator+(const Four& o) const { return {e + o.e, x + o.x, y + o.y, z + o.z}; }
    Dual mass2() const { return e * e - x * x - y * y - z * z; }
};
struct Measured { double pt, eta, phi, mass; };
struct Event { Measured b_had, b_lep, q1, q2, lepton; double met[2]; };

double spread(const Measured& jet) { return std::sqrt(1.2 * jet.pt + std::pow(0.05 * jet.pt, 2)); }

Four moved(const Measured& p, const Dual& pt, const Dual& eta, const Dual& phi) {
    const Dual z = eta.chain(std::sinh(eta.v), std::cosh(eta.v));
    return {pt * root(z * z + 1 + std::pow(p.mass / p.pt, 2)), pt * phi.chain(std::cos(phi.v), -std::sin(phi.v)),
            pt * phi.chain(std::sin(phi.v), std::cos(phi.v)), pt * z};
}

// The three constraints, in (100 GeV)^2, and then the hadronic top's mass.
std::array<Dual, 4> evaluate(const Event& event, const double* point) {
    Dual x[N];
    for (int i = 0; i < N; i++) x[i] = point[i], x[i].d[i] = 1;
    const Measured* m = &event.b_had;
    Four p[5];
    for (int j = 0; j < 4; j++)
        p[j] = moved(m[j], x[3 * j] * spread(m[j]) + m[j].pt, x[3 * j + 1] * Angle + m[j].eta, x[3 * j + 2] * Angle + m[j].phi);
    p[4] = moved(m[4], (x[12] * LeptonShare + 1) * m[4].pt, m[4].eta, m[4].phi);
    Four nu{0, x[13] * Recoil + event.met[0], x[14] * Recoil + event.met[1], x[15] * 100};
    for (int j = 0; j < 5; j++) {
        nu.x = nu.x - p[j].x + m[j].pt * std::cos(m[j].phi);
        nu.y = nu.y - p[j].y + m[j].pt * std::sin(m[j].phi);
    }
    nu.e = root(nu.x * nu.x + nu.y * nu.y + nu.z * nu.z);
    const Four hadronic = p[2] + p[3], leptonic = p[4] + nu;
    const Dual top = (hadronic + p[0]).mass2();
    return {(hadronic.mass2() - MW * MW) * 1e-4, (leptonic.mass2() - MW * MW) * 1e-4,
            (top - (leptonic + p[1]).mass2()) * 1e-4, root(top)};
}

double chi2(unsigned, const double* x, double* slope, void*) {
    double sum = 0;
    for (int i = 0; i < Pulls; i++) sum += x[i] * x[i];
    for (int i = 0; slope && i < N; i++) slope[i] = i < Pulls ? 2 * x[i] : 0;
    return sum;
}

void rules(unsigned, double* value, unsigned, const double* x, double* slope, void* event) {
    const auto c = evaluate(*static_cast<Event*>(event), x);
    for (int r = 0; r < Rules; r++) {
        value[r] = c[r].v;
        for (int i = 0; slope && i < N; i++) slope[r * N + i] = c[r].d[i];
    }
}
}  // namespace

// Gives the least chi2, or infinity; `top` gets the top mass there, and `slopes` the 4 x 16 derivatives of evaluate().
extern "C" double fit(Event* event, int starts, double* top, double* slopes) {
    const double tolerances[Rules] = {1e-10, 1e-10, 1e-10};
    std::array<double, N> lowest, x;
    lowest.fill(-HUGE_VAL);
    for (int j = 0; j < 4; j++) lowest[3 * j] = -0.999 * (&event->b_had)[j].pt / spread((&event->b_had)[j]);
    nlopt_opt opt = nlopt_create(NLOPT_LD_SLSQP, N);
    nlopt_set_min_objective(opt, chi2, nullptr), nlopt_set_lower_bounds(opt, lowest.data());
    nlopt_add_equality_mconstraint(opt, Rules, rules, event, tolerances);
    nlopt_set_xtol_abs1(opt, 1e-9), nlopt_set_maxeval(opt, 200);
    std::mt19937_64 rng(1);
    std::normal_distribution<> normal;
    double best = INFINITY, value;
    for (int s = 0; s < starts; s++) {
        for (int i = 0; i < Pulls; i++) x[i] = s < 4 ? 0 : std::fmax(normal(rng), 0.5 * lowest[i]);
        x[15] = event->lepton.pt / 100 * std::sinh(event->lepton.eta + (s < 4 ? s - 1.5 : 1.5 * normal(rng)));
        nlopt_optimize(opt, x.data(), &value);
        const auto c = evaluate(*event, x.data());
        value = chi2(N, x.data(), nullptr, nullptr);
        if (!(std::abs(c[0].v) + std::abs(c[1].v) + std::abs(c[2].v) < 1e-8 && value < best)) continue;
        best = value, *top = c[3].v;
        for (int i = 0; i < 4 * N; i++) slopes[i] = c[i / N].d[i % N];
    }
    nlopt_destroy(opt);
    return best;
}
