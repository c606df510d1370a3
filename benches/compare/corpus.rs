//! Types for the three public data sets. `S` is the type of their strings.

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::structs::structs;

/// The folder that `NESL_CORPUS` names.
pub fn folder() -> Option<PathBuf> {
    std::env::var_os("NESL_CORPUS").map(PathBuf::from)
}

/// A data set's JSON, if there is a corpus.
pub fn json(name: &str) -> Option<String> {
    let path = folder()?.join("bench").join(name).with_extension("json");
    Some(
        std::fs::read_to_string(&path)
            .unwrap_or_else(|error| panic!("{}: {error}", path.display())),
    )
}

structs! {
    Twitter<S> { statuses: Vec<Status<S>>, search_metadata: Search<S> }
    Search<S> {
        completed_in: f64, max_id: u64, max_id_str: S, next_results: S, query: S, refresh_url: S,
        count: u32, since_id: u64, since_id_str: S,
    }
    Status<S> {
        metadata: Metadata<S>, created_at: S, id: u64, id_str: S, text: S, source: S, truncated: bool,
        in_reply_to_status_id: Option<u64>, in_reply_to_status_id_str: Option<S>,
        in_reply_to_user_id: Option<u64>, in_reply_to_user_id_str: Option<S>,
        in_reply_to_screen_name: Option<S>, user: User<S>, geo: Option<S>, coordinates: Option<S>,
        place: Option<S>, contributors: Option<S>, retweeted_status: Option<Box<Status<S>>>,
        retweet_count: u32, favorite_count: u32, entities: Entities<S>, favorited: bool,
        retweeted: bool, possibly_sensitive: Option<bool>, lang: S,
    }
    Metadata<S> { result_type: S, iso_language_code: S }
    User<S> {
        id: u64, id_str: S, name: S, screen_name: S, location: S, description: S, url: Option<S>,
        entities: UserEntities<S>, protected: bool, followers_count: u32, friends_count: u32,
        listed_count: u32, created_at: S, favourites_count: u32, utc_offset: Option<i32>,
        time_zone: Option<S>, geo_enabled: bool, verified: bool, statuses_count: u32, lang: S,
        contributors_enabled: bool, is_translator: bool, is_translation_enabled: bool,
        profile_background_color: S, profile_background_image_url: S,
        profile_background_image_url_https: S, profile_background_tile: bool, profile_image_url: S,
        profile_image_url_https: S, profile_banner_url: Option<S>, profile_link_color: S,
        profile_sidebar_border_color: S, profile_sidebar_fill_color: S, profile_text_color: S,
        profile_use_background_image: bool, default_profile: bool, default_profile_image: bool,
        following: bool, follow_request_sent: bool, notifications: bool,
    }
    UserEntities<S> { url: Option<Urls<S>>, description: Urls<S> }
    Urls<S> { urls: Vec<Url<S>> }
    Url<S> { url: S, expanded_url: S, display_url: S, indices: (u16, u16) }
    Entities<S> {
        hashtags: Vec<Tag<S>>, symbols: Vec<Tag<S>>, urls: Vec<Url<S>>, user_mentions: Vec<Mention<S>>,
        media: Option<Vec<Media<S>>>,
    }
    Tag<S> { text: S, indices: (u16, u16) }
    Mention<S> { screen_name: S, name: S, id: u64, id_str: S, indices: (u16, u16) }
    Media<S> {
        id: u64, id_str: S, indices: (u16, u16), media_url: S, media_url_https: S, url: S,
        display_url: S, expanded_url: S, r#type: S, sizes: Sizes<S>, source_status_id: Option<u64>,
        source_status_id_str: Option<S>,
    }
    Sizes<S> { medium: Size<S>, small: Size<S>, thumb: Size<S>, large: Size<S> }
    Size<S> { w: u16, h: u16, resize: S }

    #[serde(rename_all = "camelCase")]
    Catalog<S> {
        area_names: BTreeMap<u32, S>, audience_sub_category_names: BTreeMap<u32, S>,
        block_names: BTreeMap<u32, S>, events: BTreeMap<u32, Event<S>>,
        performances: Vec<Performance<S>>, seat_category_names: BTreeMap<u32, S>,
        sub_topic_names: BTreeMap<u32, S>, subject_names: BTreeMap<u32, S>,
        topic_names: BTreeMap<u32, S>, topic_sub_topics: BTreeMap<u32, Vec<u32>>,
        venue_names: BTreeMap<String, S>,
    }
    #[serde(rename_all = "camelCase")]
    Event<S> {
        description: Option<S>, id: u32, logo: Option<S>, name: S, sub_topic_ids: Vec<u32>,
        subject_code: Option<S>, subtitle: Option<S>, topic_ids: Vec<u32>,
    }
    #[serde(rename_all = "camelCase")]
    Performance<S> {
        event_id: u32, id: u32, logo: Option<S>, name: Option<S>, prices: Vec<Price>,
        seat_categories: Vec<SeatCategory>, seat_map_image: Option<S>, start: u64, venue_code: S,
    }
    #[serde(rename_all = "camelCase")]
    Price { amount: u32, audience_sub_category_id: u32, seat_category_id: u32 }
    #[serde(rename_all = "camelCase")]
    SeatCategory { areas: Vec<Area>, seat_category_id: u32 }
    #[serde(rename_all = "camelCase")]
    Area { area_id: u32, block_ids: Vec<u32> }

    Canada<S> { r#type: S, features: Vec<Feature<S>> }
    Feature<S> { r#type: S, properties: BTreeMap<String, S>, geometry: Geometry<S> }
    Geometry<S> { r#type: S, coordinates: Vec<Vec<(f64, f64)>> }
}
