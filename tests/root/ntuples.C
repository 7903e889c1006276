// Writes RNTuples into the current folder: root -l -b -q ntuples.C
#include <Math/Vector4D.h>
#include <ROOT/RNTupleModel.hxx>
#include <ROOT/RNTupleWriter.hxx>
#include <optional>
#include <variant>
#include "values.h"

template <class T, class Set> std::shared_ptr<T> field(ROOT::RNTupleModel& model, const char* name, Set set) {
    auto made = std::make_unique<ROOT::RField<T>>(name);
    set(*made);
    model.AddField(std::move(made));
    return model.GetDefaultEntry().GetPtr<T>(name);
}

template <class T> auto encoded(ROOT::RNTupleModel& model, const char* name, ROOT::ENTupleColumnType type) {
    return field<T>(model, name, [=](auto& made) { made.SetColumnRepresentatives({{type}}); });
}

// Without compression ROOT takes the plain encodings, and with it the split ones.
void ntuple(const char* name, int setting) {
    using Type = ROOT::ENTupleColumnType;
    auto model = ROOT::RNTupleModel::Create();
    auto flag = model->MakeField<bool>("flag");
    auto i8 = model->MakeField<int8_t>("i8"); auto u8 = model->MakeField<uint8_t>("u8");
    auto i16 = model->MakeField<int16_t>("i16"); auto u16 = model->MakeField<uint16_t>("u16");
    auto i32 = model->MakeField<int32_t>("i32"); auto u32 = model->MakeField<uint32_t>("u32");
    auto i64 = model->MakeField<int64_t>("i64"); auto u64 = model->MakeField<uint64_t>("u64");
    auto f32 = model->MakeField<float>("f32"); auto f64 = model->MakeField<double>("f64");
    auto f16 = field<float>(*model, "f16", [](auto& made) { made.SetHalfPrecision(); });
    auto d32 = encoded<double>(*model, "d32", Type::kSplitReal32);
    auto truncated = field<float>(*model, "truncated", [](auto& made) { made.SetTruncated(19); });
    auto quantized = field<double>(*model, "quantized", [](auto& made) { made.SetQuantized(-0.5, 63.25, 8); });
    auto floats = encoded<std::vector<float>>(*model, "floats", setting ? Type::kSplitIndex32 : Type::kIndex32);
    auto label = model->MakeField<std::string>("name");
    auto nested = model->MakeField<std::vector<std::vector<double>>>("nested");
    auto fixed = model->MakeField<std::array<std::array<float, 3>, 2>>("fixed");
    auto hits = model->MakeField<std::vector<Hit>>("hits");
    auto polar = model->MakeField<ROOT::Math::PtEtaPhiMVector>("polar");
    auto maybe = model->MakeField<std::optional<double>>("maybe");
    auto padded = model->MakeField<std::optional<std::vector<std::optional<int>>>>("padded");
    model->MakeField<std::variant<int, float>>("either");
    model->AddProjectedField(ROOT::RFieldBase::Create("hit_x", "ROOT::RVec<float>").Unwrap(),
                             [](const std::string& path) { return path == "hit_x" ? "hits" : "hits._0.momentum.x"; });
    model->AddProjectedField(ROOT::RFieldBase::Create("n", "ROOT::RNTupleCardinality<std::uint32_t>").Unwrap(),
                             [](const std::string&) { return "hits"; });

    ROOT::RNTupleWriteOptions options;
    options.SetCompression(setting);
    options.SetEnablePageChecksums(setting != Uncompressed);
    options.SetInitialUnzippedPageSize(16);
    options.SetMaxUnzippedPageSize(96);
    auto writer = ROOT::RNTupleWriter::Recreate(std::move(model), "events", name, options);
    std::shared_ptr<double> late;
    std::shared_ptr<std::vector<float>> lateList;
    for (int i = 0; i < Entries; i++) {
        if (i == 21) {
            auto updater = writer->CreateModelUpdater(); // It commits when it goes out of scope.
            updater->BeginUpdate();
            late = updater->MakeField<double>("late"); lateList = updater->MakeField<std::vector<float>>("late_list");
        }
        *flag = i % 2; *i64 = *i32 = *i16 = *i8 = Whole(i, 0); *u8 = 255 - i; *u16 = 65535 - i; *u32 = ~0u - i; *u64 = ~0ull - i;
        *quantized = *truncated = *d32 = *f16 = *f32 = *f64 = Real(i, 0); *label = Text(i, 0);
        *polar = ROOT::Math::PtEtaPhiMVector(Real(i, 0), 1, 2, 2 * Real(i, 0));
        for (int k = 0; k < 6; k++) (*fixed)[k / 3][k % 3] = Real(i, k);
        refill(*floats, i, Real); refill(*hits, i, hit);
        refill(*nested, i, [](int i, int k) { return std::vector<double>(k, Real(i, k)); });
        *maybe = i % 3 ? std::optional(Real(i, 0)) : std::nullopt; padded->reset();
        if (i % 3) padded->emplace(1, i % 2 ? std::optional(Whole(i, 0)) : std::nullopt);
        if (late) *late = Real(i, 0), refill(*lateList, i, Real);
        writer->Fill();
        if (i % 15 == 14) writer->CommitCluster(/* commitClusterGroup */ i == 29);
    }
}

// Each cluster has the other of two representations.
void alternating() {
    using Type = ROOT::ENTupleColumnType;
    auto model = ROOT::RNTupleModel::Create();
    auto real = field<float>(*model, "alternating", [](auto& made) {
        made.SetColumnRepresentatives({{Type::kReal16}, {Type::kSplitReal32}});
    });
    auto writer = ROOT::RNTupleWriter::Recreate(std::move(model), "events", "alternating.root");
    auto& written = const_cast<ROOT::RFieldBase&>(writer->GetModel().GetConstField("alternating"));
    for (int i = 0; i < Entries; i++) {
        *real = Real(i, 0);
        writer->Fill();
        if (i % 10 < 9) continue;
        writer->CommitCluster();
        ROOT::Internal::RFieldRepresentationModifier::SetPrimaryColumnRepresentation(written, (i / 10 + 1) % 2);
    }
}

void ntuples() {
    alternating();
    ntuple("ntuple_split.root", 505);
    ntuple("ntuple_plain.root", Uncompressed);
}
