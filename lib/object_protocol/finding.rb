# frozen_string_literal: true

class ObjectProtocol
  # One cause of breaches: a rule, a message, and two frames of the project's own code.
  class Finding
    # A line of code. `path` is relative to the project, or begins with the name of a gem.
    Frame = Struct.new(:path, :line, :method, :library) do # rubocop:disable Lint/StructNewOverride
      def to_s = "#{path}:#{line}"
    end

    FIELDS = %i[
      rule title advice message origin place via through value summary source calls
      times most_at_once test_count tests rerun todo severity subject notes concerns cause fix list
      association earlier for_any_caller excluded_under former_rule former_subject
    ].to_h { |name| [name, :"@#{name}"] }.freeze
    # These are left out of the JSON results when they are empty.
    RARE_FIELDS = FIELDS.keys.drop_while { |name| name != :subject }.freeze
    CONCERNS = ["data", "page", nil].freeze
    ORIGINS = %w[project dependency test].freeze
    NO_VERDICT = "no verdict"
    MOST_TESTS = 3

    # A page's list has a few rows in a test, and many more in production.
    TEMPLATE = /\.(erb|haml|slim|builder|jbuilder|rabl|rsb)\z/
    TEMPLATE_WEIGHT = 10
    private_constant :FIELDS, :RARE_FIELDS, :CONCERNS, :ORIGINS, :NO_VERDICT, :MOST_TESTS,
                     :TEMPLATE, :TEMPLATE_WEIGHT

    # @return [String] the rule's name, and its heading
    attr_reader :rule, :title
    # @return [String, nil] why it matters, and what to do
    attr_reader :advice
    # @return [String] the name of the message, or "no verdict" if the rule could not be checked
    attr_reader :message
    # @return [String] "project", "dependency" or "test"
    attr_reader :origin
    # @return [Frame] the line that is nearest to the message
    attr_reader :place
    # @return [Frame, nil] the line of the project that led there
    attr_reader :via
    # @return [Array<Frame>] one line of each library between the place and the message
    attr_reader :through
    # @return [String, nil] the value concerned
    attr_reader :value
    # @return [String, nil] what it is about, such as a table or a host, if its rule says
    attr_reader :subject
    # @return [Array<String>] more that is known of it, in sentences
    attr_reader :notes
    # @return [String] what happened, in a few words
    attr_reader :summary
    # @return [String, nil] the text of the place's line
    attr_reader :source
    # @return [Array<Frame>] the project's lines that led to it, nearest first
    attr_reader :calls
    # @return [Integer] how often it happened: in all, at most in one call, and in how many tests
    attr_reader :times, :most_at_once, :test_count
    # @return [Array<String>] the names of a few of its tests
    attr_reader :tests
    # @return [String, nil] a command that runs one of them
    attr_reader :rerun
    # @return [Boolean] whether the todo file lists it
    attr_reader :todo
    alias todo? todo

    # @return [String] "error", or "note" for one that fails nothing
    attr_reader :severity
    # @return [String, nil] "data" if it makes data wrong, and "page" if it slows a request down
    attr_reader :concerns
    # @return [String, nil] the same for the findings that one loop has caused
    attr_reader :cause
    # @return [Hash, nil] the `includes` that mends it, and the `path` and `line` to add that at
    attr_reader :fix
    # @return [Hash, nil] the `path`, `line`, `source` and `size` of the list that its loop is over
    attr_reader :list
    # @return [String, nil] the associations from that list on, as in "remarks.person"
    attr_reader :association
    # @return [Frame, nil] the line of the earlier message, if a `whenever` has followed one
    attr_reader :earlier

    # Whether its line is at fault whatever the via is.
    #
    # @api private
    attr_reader :for_any_caller

    # The `--exclude-under` that has a file of its stack.
    #
    # @api private
    attr_reader :excluded_under

    # What an earlier format of the todo file may have for its rule and its subject.
    #
    # @api private
    attr_reader :former_rule, :former_subject

    # @api private
    def self.from_h(fields)
      frame = ->(part) { part && Frame.new(*part.values_at(:path, :line, :method, :library)) }
      frames = fields.slice(:place, :via, :earlier).transform_values(&frame)
      lists = fields.slice(:through, :calls).transform_values { |parts| parts.map(&frame) }
      new(**fields, **frames, **lists)
    end

    # @api private
    def self.without_verdict(reason, **fields)
      new(message: NO_VERDICT, origin: "project", value: reason,
          summary: "#{NO_VERDICT}: #{reason}", **fields)
    end

    # @api private
    def initialize(**fields)
      defaults = { through: [], calls: [], tests: [], notes: [], times: 1, most_at_once: 1,
                   test_count: 1, todo: false, title: fields[:rule], severity: "error",
                   summary: "sent :#{fields[:message]}" }
      FIELDS.each do |name, variable|
        instance_variable_set(variable, fields[name] || defaults[name])
      end
      # These two come as the protocol's author wrote them, and may have several lines.
      @title &&= Text.visible(@title)
      @advice &&= Text.visible(@advice)
    end

    # @return [Boolean] true if this says only that the rule could not be checked
    def no_verdict? = message == NO_VERDICT

    # @return [Boolean]
    def note? = severity == "note"

    # @return [Hash] as in the JSON results, with symbols for keys
    def to_h
      present = fields.reject { |name, value| RARE_FIELDS.include?(name) && [*value].empty? }
      present[:earlier] = frame_to_h(earlier) if earlier
      present.merge(place: frame_to_h(place), via: via && frame_to_h(via),
                    through: through.map { |frame| frame.to_h.slice(:library, :path, :line) },
                    calls: calls.map { |frame| frame_to_h(frame) })
    end

    # @return [String] as a report shows it
    def to_s = Findings::Entry.new(self).lines.unshift(Text.clean(title)).join("\n")

    # @return [String] one short line
    def inspect = "#<#{self.class} #{Text.clip("#{rule}: #{message} at #{place}", 160)}>"

    # What two findings with one cause have in common.
    #
    # @api private
    def key
      [rule, message, place.path, place.line, via&.path, via&.line, subject, subject && value,
       association && cause, excluded_under]
    end

    # Lower for a likelier bug.
    #
    # @api private
    def rank
      weight = TEMPLATE.match?(place.path) ? most_at_once * TEMPLATE_WEIGHT : most_at_once
      [note? ? 1 : 0, ORIGINS.index(origin), CONCERNS.index(concerns) || CONCERNS.size, -weight,
       -test_count, -times, rule, place.path, place.line, message, via.to_s, value.to_s, cause.to_s]
    end

    # @api private
    def with(**changes) = Finding.new(**fields, **changes)

    # The worse of the two gives the value and the command.
    #
    # @api private
    def merge(other, same_test: false)
      worst = (other.gravity <=> gravity).positive? ? other : self
      tests = (worst.tests | self.tests | other.tests).first(MOST_TESTS)
      worst.with(times: times + other.times, tests:, concerns: concerns || other.concerns,
                 test_count: same_test ? test_count : test_count + other.test_count)
    end

    protected

    # If one test has shown that an `includes` would not do, the other's fix is wrong.
    def gravity = [note? ? 0 : 1, list ? 1 : 0, fix ? 0 : 1, most_at_once]

    private

    def fields = FIELDS.transform_values { |variable| instance_variable_get(variable) }

    def frame_to_h(frame) = frame.to_h.slice(:path, :line, :method)
  end
end
