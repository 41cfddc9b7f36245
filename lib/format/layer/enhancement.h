// SPDX-License-Identifier: LGPL-2.1-or-later
// What format 2 does to a view besides its slices (format 13.2), for writer and reader alike.
// Either the slices are restored, or there are none and the picture before is moved. Then atoms mend the result.
#pragma once

#include <optional>
#include <vector>

#include "format/atoms/atom_syntax.h"
#include "format/entropy/models.h"
#include "format/predict/detail.h"
#include "format/predict/draft_warp.h"
#include "format/predict/echo.h"
#include "format/predict/flow_prediction.h"
#include "format/predict/restoration.h"
#include "format/slice/picture_store.h"
#include "format/slice/slice_layout.h"

namespace segdepth {

// The last two pictures of a view, without holes and before rounding, so that rounding does not add up over time.
struct ViewMemory {
    Draft last;
    Draft older;
    int count = 0;  // of those that hold a picture

    // Leaves `picture` unspecified.
    void remember(Draft& picture);
    void forget() { count = 0; }
};

// What the enhancements since the last key picture have taught.
struct EnhancementModels {
    AtomModels atoms = AtomModels::trained();
    NumberModel qp_change;
    StillModels still;
    BitModel flowing;
    BitModel hard_edges;
    BitModel networked;
    SymbolModel<kEdgeKinds> edges;
    SymbolModel<kBendGrades - 1> first_asked;
    SymbolModel<kSmoothings> smoothing;
    BitModel detailed;
    std::array<BitModel, 2> echoed;
    int qp = -1;  // of the last moved picture, or the last slices
};

// What encoder and decoder keep from one picture to the next.
class EnhancementHistory {
public:
    void start_picture(bool key, int views);
    ViewMemory& memory(int view) { return memories_[view]; }
    EnhancementModels& models() { return models_ ? *models_ : models_.emplace(); }

private:
    std::vector<ViewMemory> memories_;
    std::optional<EnhancementModels> models_;  // made when first needed, since many streams never do
};

// What the stream says of one view.
struct ViewEnhancement {
    int qp = 0;
    StillTiles still;
    bool moved = false;
    std::vector<Atom> flow;
    bool hard_edges = false;
    std::optional<RestorationChoice> restoration;
    bool echoed = false;  // atoms may lean towards an earlier picture
    std::vector<Atom> detail;

    // Otherwise the view never leaves its samples, and nothing of it is remembered.
    [[nodiscard]] bool drafted() const { return moved || restoration || !detail.empty(); }
};

// All must last until the view is finished.
struct ViewSetting {
    const PictureFormat* format = nullptr;
    ThreadPool* pool = nullptr;
    ViewMemory* memory = nullptr;
    DepthView previous;  // what was last decoded for the view; empty in a key picture
    View<Sample> samples;
};

// A view takes one of the begin_ functions, then code_prediction(), code_detail() and finish().
// A reader needs no others. A writer calls each start_ function itself, searches, and sets `view`. If it chooses a
// restoration, it calls restore().
class EnhancementCoder {
public:
    // The samples hold the slices, of which the first has that QP. Mends their seams.
    void begin_restored(const ViewSetting& setting, int qp, int slices);
    // If the format has an invalid value, the caller fills `holes`.
    void begin_moved(const ViewSetting& setting);
    // All that comes before the detail.
    template <class Coder>
    void code_prediction(Coder& coder, EnhancementModels& models);
    template <class Coder>
    void code_detail(Coder& coder, EnhancementModels& models);
    // Writes the view, and if it is drafted, leaves it unrounded in finished(). May be called again, for other detail.
    void finish(View<Sample> out);
    Draft& finished() { return spare(); }

    // With its holes filled.
    void load(DepthView samples, Draft& out);
    // The view so far, without its detail.
    const Draft& picture();
    // The picture that an echo would come from, or null.
    const Draft* earlier();
    void start_motion() { motion.start(picture().cells, step()); }
    void start_restoration() { restoration.start(picture(), step()); }
    void restore();
    void undo_restoration();
    void start_detail();

    ViewEnhancement view;
    Plane<std::uint8_t> holes;
    FlowPrediction motion;
    Restoration restoration;
    DetailChannels channels;

private:
    [[nodiscard]] double step() const;
    Draft& spare() { return drafts_[picture_ == drafts_.data() ? 1 : 0]; }
    void move();
    template <class Coder>
    void code_motion(Coder& coder, EnhancementModels& models);
    template <class Coder>
    void code_restoration(Coder& coder, EnhancementModels& models);
    void paint(View<Sample> out);

    ViewSetting setting_;
    const Draft* picture_ = nullptr;  // null until it is needed
    std::array<Draft, 2> drafts_;
    DepthPlane filled_;
    AtomSyntax syntax_;
    DraftWarp warp_;
    Echo echo_;
};

// The QP of an enhanced view's slices: that of the first with regions. -1 if none has, or one has samples.
int enhancement_qp(std::span<const SlicePayload> slices);
// Slices that repeat the picture before stay as they were, whatever the enhancement did to them.
void keep_repeats(std::span<const SlicePayload> slices, PictureStore& store);

// The samples of a view, with holes filled from their surroundings.
void field_of_samples(const PictureFormat& format, DepthView samples, Field& out);
// `holes` is needed only if the format has an invalid value.
void samples_of_field(const PictureFormat& format, const Field& field, View<const std::uint8_t> holes,
                      View<Sample> out);

}  // namespace segdepth
