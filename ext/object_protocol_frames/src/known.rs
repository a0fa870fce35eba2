//! All that the crate knows of particular libraries and of the usual layout of a project.
//!
//! In a list of patterns, `?` stands for one letter, digit or underscore, and `*` for any number.

pub type List = &'static [&'static str];

// Whose a file is.

/// The folders that hold tests, unless they lie within one of the [`CODE_FOLDERS`].
pub const TEST_FOLDERS: List = &["spec", "specs", "test", "tests", "features"];
pub const CODE_FOLDERS: List = &["app", "lib"];
pub const TEST_FILE_ENDINGS: List = &["_spec.rb", "_test.rb"];
/// The project's files that only start tests.
pub const TEST_STARTERS: List = &[
    "Rakefile",
    "bin/rails",
    "bin/rake",
    "bin/rspec",
    "bin/cucumber",
];

/// A framework is never the user's code, even if it lies outside the installed gems. Its folder is
/// in one of the [`FRAMEWORK_HOMES`].
pub const FRAMEWORKS: List = &["rspec/", "minitest/", "rbs/", "test/unit/", "cucumber/"];
pub const FRAMEWORK_HOMES: List = &["lib/", "vendor_ruby/"];

/// Debian puts some gems' files straight into one of these folders.
pub const SYSTEM_HOMES: List = &["vendor_ruby/", "site_ruby/"];

/// The gems of Rails.
pub const RAILS: List = &[
    "actioncable",
    "actionmailer",
    "actionpack",
    "actionview",
    "activejob",
    "activemodel",
    "activerecord",
    "activesupport",
    "railties",
];

// Test tools.

pub const TEST_TOOLS: List = &[
    "test-unit",
    "test",
    "mocha",
    "rr",
    "flexmock",
    "webmock",
    "vcr",
    "rack-test",
    "fabrication",
];
/// Every gem whose name begins with one of these is a test tool.
pub const TEST_TOOL_FAMILIES: List = &[
    "rspec",
    "minitest",
    "cucumber",
    "capybara",
    "factory_bot",
    "selenium",
    "database_cleaner",
    "shoulda",
    "rails-dom-testing",
    "rails-controller-testing",
];
/// Patterns for the test tools that Rack and Sidekiq bring.
pub const BUNDLED_TEST_TOOLS: List = &[
    "rack/test.",
    "rack/test/",
    "rack/mock*.rb",
    "sidekiq/testing",
];
/// Patterns for the test tools that Rails brings, each in one of the [`RAILS_FOLDERS`].
pub const RAILS_TEST_TOOLS: List = &[
    "testing/",
    "test_unit/",
    "test_?*.rb",
    "*fixture.rb",
    "*fixtures.rb",
    "*fixture_set/",
    "*fixtures_set/",
    "system_test",
];
pub const RAILS_FOLDERS: List = &["lib/action_?*/", "lib/active_?*/", "lib/rails/"];

/// What a runner calls is a test, whatever its file is named.
pub const RUNNERS: List = &[
    "rspec-core",
    "rspec-expectations",
    "rspec",
    "minitest",
    "test-unit",
    "test",
    "cucumber",
];
pub const FACTORIES: List = &["factory_bot", "factory_bot_rails", "fabrication"];

/// Mocking libraries only pass on what other code has sent.
pub const MOCKING_GEMS: List = &["mocha", "rr", "flexmock", "webmock", "vcr"];
pub const MOCKING_FILES: List = &["/rspec/mocks", "/rspec/support", "/minitest/mock"];
/// The test tools that send requests.
pub const REQUESTING_FILES: List = &[
    "/rack/test",
    "/rack/mock",
    "/capybara/",
    "/testing/integration.rb",
    CONTROLLER_TEST,
];
/// Parts of the paths of the libraries that make doubles and null objects.
pub const MAKERS_OF_DOUBLES: List = &["mock", "mocha", "/rr/", "null", "naught"];

// Between a test and the code that it tests.

/// A test's own loop may run in these, as `Order.all.map(&:total)` does.
pub const DATA_LIBRARIES: List = &["activerecord", "activemodel", "activesupport"];
/// The parts of Rails that call what the test has named, as in `Order.all.each(&:receipt)`. The
/// other parts call callbacks, validations and writers, and drop their values.
pub const FORWARDING_FILES: List = &[
    "/core_ext/",
    "/relation/delegation",
    "/relation/batches",
    "/collection_proxy.rb",
    "/querying.rb",
];

// Blame.

/// A controller test leaves out the middleware that would clean up after a request.
pub const CONTROLLER_TEST: &str = "actionpack/lib/action_controller/test_case.rb";
/// These only start a program.
pub const LAUNCHERS: List = &["bin", "bundler", "rake"];
/// Code that stands between two libraries and does none of their work.
pub const PLUMBING_GEMS: List = &[
    "concurrent-ruby",
    "connection_pool",
    "zeitwerk",
    "bootsnap",
    "monitor",
    "mutex_m",
    "timeout",
    "benchmark",
];
pub const PLUMBING_FILES: List = &[
    "/active_support/concurrency/",
    "/active_support/notifications",
    "/active_support/callbacks",
    "/active_support/core_ext/",
    "/active_support/deprecation",
    "/active_support/execution_",
    "/active_support/isolated_",
    "/active_support/tagged_logging",
    "/active_support/logger",
    "/active_support/dependencies",
    "/active_support/option_merger",
    "/active_support/lazy_load",
];
/// The usual names for a method's block.
pub const BLOCK_NAMES: List = &["block", "blk", "action"];

// Queries.

/// A library's method, by its name and a part of its file's path.
pub struct Method {
    pub name: &'static str,
    pub file: &'static str,
}

const fn method(name: &'static str, file: &'static str) -> Method {
    Method { name, file }
}

impl Method {
    pub fn is(&self, path: &str, name: Option<&str>) -> bool {
        name == Some(self.name) && path.contains(self.file)
    }
}

pub const REQUEST: Method = method("dispatch", "/action_controller/metal.rb");
pub const ACTIVE_JOB: Method = method("perform_now", "/active_job/");

/// The methods in which a request or a job runs. GraphQL's dataloader resolves fields in a fiber,
/// whose stack does not have the request.
pub const WORK: &[Method] = &[
    REQUEST,
    ACTIVE_JOB,
    method("execute_job", "/sidekiq/"),
    method("spawn_job_fiber", "/graphql/"),
];
/// The same for a job that a queue runs without ActiveJob, and perhaps without the query cache.
pub const PLAIN_JOBS: &[Method] = &[
    method("perform_inline", "/sidekiq/"),
    method("invoke_job", "/delayed/backend/"),
    method("perform", "/resque/job.rb"),
    method("_run", "/que/job_methods.rb"),
];
pub const TASK_RUNNER: &str = "rake";
/// Parts of the paths of GraphQL fields and serializers, in lower case.
pub const SERIALIZERS: List = &["graphql", "serializ", "entity", "blueprint"];
pub const TEMPLATE_ENDINGS: List = &[
    ".erb",
    ".haml",
    ".slim",
    ".builder",
    ".jbuilder",
    ".rabl",
    ".rsb",
];

// Loops.

/// Ruby's own methods that run a block again and again. The rest of `Enumerable` calls `each`.
pub const ITERATORS: List = &[
    "all?",
    "any?",
    "collect",
    "collect!",
    "count",
    "delete_if",
    "downto",
    "each",
    "each_index",
    "each_key",
    "each_pair",
    "each_value",
    "filter",
    "filter!",
    "find",
    "find_index",
    "index",
    "keep_if",
    "loop",
    "map",
    "map!",
    "max",
    "min",
    "none?",
    "one?",
    "reject",
    "reject!",
    "reverse_each",
    "select",
    "select!",
    "sort",
    "sort!",
    "step",
    "sum",
    "take_while",
    "times",
    "to_h",
    "transform_values",
    "transform_values!",
    "uniq",
    "uniq!",
    "upto",
];
/// The libraries' files that loop over a list which the project has given them.
pub const LOOPING_FILES: List = &[
    "/collection_renderer.rb",
    "/form_helper.rb",
    "/form_options_helper.rb",
    "/collection_helpers.rb",
    "/jbuilder",
    "/serialization.rb",
    "serializ",
    "/blueprinter/",
    "/grape_entity/",
    "/graphql/",
];

/// ActiveRecord's files and methods.
pub mod active_record {
    use super::{List, Method, method};

    pub const PRELOADER: &str = "/associations/preloader";
    pub const ASSOCIATIONS: &str = "/active_record/associations/";
    pub const SINGULAR_ASSOCIATION: &str = "/singular_association.rb";
    pub const BATCHES: &str = "/relation/batches.rb";
    pub const FUTURE: &str = "/future_result.rb";
    pub const UNIQUENESS: &str = "/validations/uniqueness.rb";

    pub const UNCACHED: &str = "uncached";
    pub const AWAIT: &str = "result";
    pub const RELOAD: &str = "reload";
    pub const RELOAD_ASSOCIATION: &str = "force_reload_reader";
    pub const LOAD_ASSOCIATION: &str = "load_target";
    pub const FIND_SEVERAL: &str = "find_some";
    pub const FINDERS: List = &["find", "find_by"];
    pub const LOADERS_OF_ONE: List = &["take", "first", "last", "find_by", "find"];
    /// These give numbers or columns, and no records.
    pub const READERS_OF_VALUES: List = &["pluck", "calculate", "exists?", "ids"];

    pub const FIND_TARGET: Method = method("find_target", ASSOCIATIONS);
    pub const PROXY: &str = "/collection_proxy.rb";
    const COLLECTION: &str = "/collection_association.rb";
    /// A collection that is loaded answers these with no query.
    pub const ANSWERED_WHEN_LOADED: &[Method] = &[
        method("size", COLLECTION),
        method("empty?", COLLECTION),
        method("include?", COLLECTION),
        method("ids_reader", COLLECTION),
        method("pluck", PROXY),
        method("take", PROXY),
        method("last", PROXY),
        method("find_nth_with_limit", PROXY),
    ];

    pub const VALIDATING: &[Method] = &[method("run_validations!", "/active_model/")];
    pub const DESTROYING: &[Method] = &[method("handle_dependency", ASSOCIATIONS)];
    pub const TOUCHING: &[Method] = &[method("touch_record", ASSOCIATIONS)];
    /// Where Rails stores records, and may loop over them to do so.
    pub const STORING: &[Method] = &[
        method("with_transaction_returning_status", "/active_record/"),
        method("commit_records", "/active_record/"),
        method("attach", "/active_storage/"),
        method("writer", ASSOCIATIONS),
        method("ids_writer", ASSOCIATIONS),
        method("concat", ASSOCIATIONS),
        method("delete_or_destroy", ASSOCIATIONS),
        method(
            "assign_nested_attributes_for_collection_association",
            "/nested_attributes.rb",
        ),
    ];

    /// These run the body of a `scope` or a `default_scope`.
    pub const SCOPE_RUNNERS: &[Method] = &[
        method("_exec_scope", "/relation.rb"),
        method("build_default_scope", "/scoping/default.rb"),
    ];
    /// The files that make relations for ActiveRecord's own use.
    pub const INTERNALS: List = &[
        ASSOCIATIONS,
        "/reflection.rb",
        "/validations/",
        "/persistence.rb",
        "/statement_cache.rb",
    ];
    /// An association whose scope calls one of these cannot be preloaded for several records at once.
    pub const BOUNDS: List = &["limit", "offset", "group", "select", "from"];
}
