/* Gives the dilepton card its collections from plain C. The exit code is 0 if all checks hold. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "reference.h"

#define CHECK(holds) ((holds) ? (void)0 : (fprintf(stderr, "line %d: %s\n", __LINE__, #holds), exit(1)))
#define REFUSED(call, words) CHECK((call) == -1 && strstr(reference_error(), words))

enum { EVENTS = 3, RESULTS = 4 };

/* Event 0 has two leptons of opposite charge, event 1 has one lepton, and event 2 two of the same charge. */
static const int32_t lepton_offsets[] = {0, 2, 3, 5}, jet_offsets[] = {0, 2, 4, 6}, no_offsets[] = {0, 0, 0, 0};
static const double lepton_pt[] = {50, 40, 50, 50, 40}, lepton_phi[] = {0, 0, 0, 0, 0}, charge[] = {1, -1, 1, 1, 1};
static const double jet_px[] = {-60, -70, -60, -80, -60, -90}, zeros[6], ones[] = {1, 1, 1, 1, 1, 1};
static const double met_px[] = {45, 45, 45};

int main(void)
{
    const double *leptons[REFERENCE_COLUMNS_Muon] = {lepton_pt, zeros, lepton_phi, NULL}, *none[REFERENCE_COLUMNS_Muon] = {0};
    const double *jets[REFERENCE_COLUMNS_Jet] = {jet_px, zeros, zeros, ones}, *inputs[REFERENCE_INPUTS] = {met_px, zeros};
    leptons[REFERENCE_FIELD_Muon_charge] = charge;
    jets[REFERENCE_FIELD_Jet_btag] = ones;

    optimass_collection collections[REFERENCE_COLLECTIONS];
    collections[REFERENCE_COLLECTION_Electron] = (optimass_collection){OPTIMASS_PT_ETA_PHI_M, no_offsets, none};
    collections[REFERENCE_COLLECTION_Muon] = (optimass_collection){OPTIMASS_PT_ETA_PHI_M, lepton_offsets, leptons};
    collections[REFERENCE_COLLECTION_Jet] = (optimass_collection){OPTIMASS_PX_PY_PZ_M, jet_offsets, jets};

    double ht[EVENTS], n_jets[EVENTS], mt2[EVENTS], status[EVENTS], *results[RESULTS] = {ht, n_jets, mt2, status};
    reference_calculator *calculator = reference_new(&(reference_options){.variables = "MT2"});
    CHECK(reference_run_collections(calculator, inputs, collections, results, RESULTS, EVENTS) == 0);
    CHECK(ht[0] == 130 && ht[1] == 140 && ht[2] == 150 && n_jets[1] == 2);

    /* With the missing pT along both leptons, each neutrino can follow its lepton, and MT2 is 0. */
    CHECK(status[0] == OPTIMASS_GLOBAL && fabs(mt2[0]) < 0.01);
    CHECK(status[1] == OPTIMASS_REJECTED && status[2] == OPTIMASS_UNMATCHED);
    CHECK(!strcmp(reference_status_name(status[1]), "rejected"));

    REFUSED(reference_run_columns(calculator, inputs, results, RESULTS, EVENTS), "reference_run_collections");
    jets[REFERENCE_FIELD_Jet_btag] = NULL;
    REFUSED(reference_run_collections(calculator, inputs, collections, results, RESULTS, EVENTS), "collection Jet is NULL");
    jets[REFERENCE_FIELD_Jet_btag] = ones;
    collections[REFERENCE_COLLECTION_Jet].offsets = (const int32_t[]){0, 5, 2, 6};
    REFUSED(reference_run_collections(calculator, inputs, collections, results, RESULTS, EVENTS), "Jet");
    collections[REFERENCE_COLLECTION_Jet].form = 9;
    REFUSED(reference_run_collections(calculator, inputs, collections, results, RESULTS, EVENTS), "optimass_form");
    reference_free(calculator);
    return 0;
}
