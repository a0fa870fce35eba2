# frozen_string_literal: true

require_relative "../lib/object_protocol/command/catalog"

# The manual's page of ready-made rules, made from the comment at the head of each rule's file.
module RuleList
  LIBRARY = File.expand_path("../lib/object_protocol", __dir__)

  INTRODUCTION = <<~TEXT
    = Ready-made rules

    // `rake docs` writes this page from the rules' files.

    link:command.adoc[The command] runs each default rule whose framework your tests load, and
    `--also NAME` adds another. link:findings.adoc[What the rules find] says how often they are right.

    To make a rule fail your tests, link:enforcing.adoc[enforce it]: require `object_protocol/rails` or
    `object_protocol/ruby`, and give `enforce_protocol` the method that is named below.
  TEXT

  class << self
    def to_s
      rules = ObjectProtocol.class_eval("Command::Catalog::RULES", __FILE__, __LINE__)
      [INTRODUCTION, *rules.map { |rule| section(rule) }].join("\n")
    end

    private

    def section(rule)
      source = File.read("#{LIBRARY}/rules/#{rule.family.downcase}/#{rule.name}.rb",
                         encoding: "UTF-8")
      comment = source[/^    #.*?(?=^    module)/m].gsub(/^    # ?/, "")
      prose, example = comment.split(/^(?=  # bad)/)
      <<~TEXT
        [##{rule.name}]
        == #{rule.name}

        `ObjectProtocol::#{rule.family}.#{rule.name}`, #{rule.default ? "on" : "off"} by default.

        #{prose.strip}

        ----
        #{example.gsub(/^  /, "").strip}
        ----
      TEXT
    end
  end
end
