// SPDX-License-Identifier: LGPL-2.1-or-later
// What format 2 does to a view besides its slices (format 13.2), for writer and reader alike.
// Either the slices are restored, or there are none and the picture before is moved. Then atoms mend the result.
#pragma once

#include <vector>

#include "format/atoms/atom_syntax.h"
#include "format/entropy/models.h"
#include "format/predict/detail.h"
#include "format/predict/echo.h"
#include "format/predict/flow_prediction.h"
#include "format/predict/restoration.h"
#include "format/predict/still_tiles.h"
#include "format/slice/picture_store.h"
#include "format/slice/slice_layout.h"

namespace segdepth {

// The last two pictures of a view, without holes and before rounding, so that rounding does not add up over time.
struct ViewMemory {
    Field last;
    Field older;
    int count = 0;  // of those that hold a picture

    // Leaves `picture` unspecified.
    void remember(Field& picture);
};

// What the enhancements since the last key picture have taught.
struct EnhancementModels {
    AtomModels atoms = AtomModels::trained();
    NumberModel qp_change;
    BitModel hard_edges;
    BitModel steady;
    BitModel restored;
    SymbolModel<kEdgeKinds> edges;
    BitModel detailed;
    std::array<BitModel, 2> echoed;
    StillModels still;
    int qp = -1;  // of the last moved picture, or the last slices
};

// What encoder and decoder keep from one picture to the next.
class EnhancementHistory {
public:
    void start_picture(bool key, int views);
    // For a view that is to be enhanced. `previous` is what was last decoded for it; empty in a key picture.
    ViewMemory& recall(const PictureFormat& format, int view, DepthView previous);
    // For a view that is not.
    void forget(int view) { memories_[view].count = 0; }

    EnhancementModels models;

private:
    std::vector<ViewMemory> memories_;
};

// What the stream says of one view.
struct ViewEnhancement {
    int qp = 0;
    bool hard_edges = false;
    bool steady = false;    // the flow starts as it was between the last two pictures
    bool restored = false;  // by the network
    EdgeKind edges = EdgeKind::hard;
    bool detailed = false;
    bool echoed = false;  // atoms may lean towards an earlier picture
    std::vector<Atom> flow;
    std::vector<Atom> detail;
    StillTiles still;
};

// A reader calls the code_ functions alone. A writer calls each start_ function first, and searches in between.
class EnhancementCoder {
public:
    void start_motion(const ViewMemory& memory);
    // Leaves the moved picture in `picture`.
    template <class Coder>
    void code_motion(Coder& coder, EnhancementModels& models, const ViewMemory& memory);

    // `picture` holds the slices, of which the first has that QP.
    void mend_seams(int qp, int slices);
    // What `picture` would become, once `restoration` is started. A writer that sets view.restored must have called it.
    const Field& restore();
    template <class Coder>
    void code_restoration(Coder& coder, EnhancementModels& models, int qp, int slices);

    // `earlier` is the picture that an echo would come from, or null.
    void start_detail(AtomUse use, const Field* earlier);
    template <class Coder>
    void code_detail(Coder& coder, EnhancementModels& models, AtomUse use, const Field* earlier, int max_value);

    template <class Coder>
    void code_still(Coder& coder, EnhancementModels& models, const ViewMemory& memory);

    ViewEnhancement view;
    Field picture;
    FlowPrediction motion;
    Restoration restoration;
    DetailChannels channels;

private:
    AtomSyntax syntax_;
    Field restored_;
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
