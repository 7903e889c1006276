/* Gives the dilepton card its collections from plain C. The exit code is 0 if all checks hold. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "top.h"

#define CHECK(holds) ((holds) ? (void)0 : (fprintf(stderr, "line %d: %s\n", __LINE__, #holds), exit(1)))
#define REFUSED(call, words) CHECK((call) == -1 && strstr(top_error(), words))

enum { EVENTS = 3, RESULTS = 4 };

/* Event 0 has two leptons of opposite charge, event 1 has one lepton, and event 2 two of the same charge. */
static const int32_t lepton_offsets[] = {0, 2, 3, 5}, jet_offsets[] = {0, 2, 4, 6}, no_offsets[] = {0, 0, 0, 0};
static const double lepton_pt[] = {50, 40, 50, 50, 40}, lepton_phi[] = {0, 0, 0, 0, 0}, charge[] = {1, -1, 1, 1, 1};
static const double jet_px[] = {-60, -70, -60, -80, -60, -90}, zeros[6], ones[] = {1, 1, 1, 1, 1, 1};
static const double met_px[] = {45, 45, 45};

int main(void)
{
    const double *leptons[TOP_COLUMNS_Muon] = {lepton_pt, zeros, lepton_phi, NULL}, *none[TOP_COLUMNS_Muon] = {0};
    const double *jets[TOP_COLUMNS_Jet] = {jet_px, zeros, zeros, ones}, *inputs[TOP_INPUTS] = {met_px, zeros};
    leptons[TOP_FIELD_Muon_charge] = charge;
    jets[TOP_FIELD_Jet_btag] = ones;

    optimass_collection collections[TOP_COLLECTIONS];
    collections[TOP_COLLECTION_Electron] = (optimass_collection){OPTIMASS_PT_ETA_PHI_M, no_offsets, none};
    collections[TOP_COLLECTION_Muon] = (optimass_collection){OPTIMASS_PT_ETA_PHI_M, lepton_offsets, leptons};
    collections[TOP_COLLECTION_Jet] = (optimass_collection){OPTIMASS_PX_PY_PZ_M, jet_offsets, jets};

    double ht[EVENTS], n_jets[EVENTS], mt2[EVENTS], status[EVENTS], *results[RESULTS] = {ht, n_jets, mt2, status};
    top_calculator *calculator = top_new(&(top_options){.variables = "MT2"});
    CHECK(top_run_collections(calculator, inputs, collections, results, RESULTS, EVENTS) == 0);
    CHECK(ht[0] == 130 && ht[1] == 140 && ht[2] == 150 && n_jets[1] == 2);

    /* With the missing pT along both leptons, each neutrino can follow its lepton, and MT2 is 0. */
    CHECK(status[0] == OPTIMASS_GLOBAL && fabs(mt2[0]) < 0.01);
    CHECK(status[1] == OPTIMASS_REJECTED && status[2] == OPTIMASS_UNMATCHED);
    CHECK(!strcmp(top_status_name(status[1]), "rejected"));

    REFUSED(top_run_columns(calculator, inputs, results, RESULTS, EVENTS), "top_run_collections");
    jets[TOP_FIELD_Jet_btag] = NULL;
    REFUSED(top_run_collections(calculator, inputs, collections, results, RESULTS, EVENTS), "of Jet is NULL");
    jets[TOP_FIELD_Jet_btag] = ones;
    collections[TOP_COLLECTION_Jet].offsets = (const int32_t[]){0, 5, 2, 6};
    REFUSED(top_run_collections(calculator, inputs, collections, results, RESULTS, EVENTS), "Jet");
    collections[TOP_COLLECTION_Jet].form = 9;
    REFUSED(top_run_collections(calculator, inputs, collections, results, RESULTS, EVENTS), "optimass_form");
    top_free(calculator);
    return 0;
}
