# frozen_string_literal: true

# The manual's page of ready-made rules, made from the comment at the head of each rule's file.
module RuleList
  LIBRARY = File.expand_path("../lib/object_protocol", __dir__)

  INTRODUCTION = <<~TEXT
    = Ready-made rules

    // `rake docs` writes this page from the rules' files.

    link:command.adoc[The command] runs each default rule whose framework your tests load, and
    `--also NAME` adds another. link:findings.adoc[What the rules find] says how much is worth mending.

    To make a rule fail your tests, give its name to link:enforcing.adoc[`enforce_protocol`]. To change one, copy its file from
    `lib/object_protocol/rules`, and link:writing_rules.adoc[rename it].
  TEXT

  class << self
    def to_s
      require_relative "../lib/object_protocol"
      declared = ObjectProtocol.class_eval("Enforcing::Rules", __FILE__, __LINE__)
      rules = declared::READY_MADE.map { |name| declared.named(name) }
      [INTRODUCTION, *rules.map { |rule| section(rule) }].join("\n")
    end

    private

    def section(rule)
      source = File.read("#{LIBRARY}/rules/#{rule.name}.rb", encoding: "UTF-8")
      comment = source[/\n\n(.*?)^ObjectProtocol.rule/m, 1].gsub(/^# ?/, "")
      prose, example = comment.split(/^(?=  # bad)/)
      <<~TEXT
        [##{rule.name}]
        == #{rule.name}#{" (off by default)" unless rule.default?}

        #{prose.strip}

        ----
        #{example.gsub(/^  /, "").strip}
        ----
      TEXT
    end
  end
end
